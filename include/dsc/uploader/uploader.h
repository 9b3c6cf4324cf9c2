// Putting a version on a board: all of it or none, with its settings carried over.
#ifndef DSC_UPLOADER_H
#define DSC_UPLOADER_H

#include "dsc/bundle.h"
#include "dsc/connection.h"

typedef struct {
    const char *path;
    Bytes image;
    char port[LINK_PORT_NAME_SIZE + 1];
    unsigned major, minor;
} Firmware;

bool firmware_read(Arena *arena, const char *path, Firmware *firmware, Error *error);
// Finds a file that is installed with dsc, such as "firmware/posix.elf". NULL if it is missing.
const char *installed_path(Arena *arena, const char *name);

typedef struct {
    const char *firmware_path; // NULL for the installed firmware.
    bool keeps_firmware, erases_settings;
    const char *backup_folder;
    void (*progress)(void *context, Part part, size_t done, size_t total);
    void *context;
} UploadOptions;

typedef struct {
    uint32_t changed; // A bit for each Part.
    size_t sent;
    Strings losses;
    const char *backup; // The file that holds the settings as they were, if any were lost.
} UploadResult;

// Returns once the program runs. `result` says what was done even after a failure.
bool upload(Connection *connection, const Bundle *bundle, const UploadOptions *options,
            UploadResult *result, Error *error);

// Holds the program still, saves what is pending, and reads an image of the settings.
bool settings_fetch(Connection *connection, const DebugInfo *info, uint8_t **image, Error *error);
// After settings_fetch: either lets the program go on, or restarts it with other settings.
bool settings_release(Connection *connection, Error *error);
bool settings_replace(Connection *connection, Bytes image, Error *error);

const char *part_name(Part part);

#endif
