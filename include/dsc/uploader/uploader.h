// Putting a version on a board: all of it or none, with its settings carried over.
#ifndef DSC_UPLOADER_UPLOADER_H
#define DSC_UPLOADER_UPLOADER_H

#include "dsc/project/bundle.h"
#include "dsc/symbols/settings.h"
#include "dsc/uploader/connection.h"

typedef struct {
    const char *path;
    Bytes image;
    char port[LINK_PORT_NAME_SIZE + 1];
    const char *processor; // NULL unless it is a Linux executable.
    unsigned major, minor;
} Firmware;

bool firmware_read(Arena *arena, const char *path, Firmware *firmware, Error *error);

typedef struct UploadResult UploadResult;

typedef struct {
    const char *firmware_path; // NULL for the installed firmware.
    bool keeps_firmware, erases_settings;
    const char *backup_folder;
    void (*progress)(void *context, Part part, size_t done, size_t total);
    // Called before the commit, so that losses are heard of even if dsc is then killed.
    void (*settings_moved)(void *context, const UploadResult *result);
    void *context;
} UploadOptions;

struct UploadResult {
    uint32_t changed; // A bit for each Part.
    size_t sent;
    SettingsReport settings;
    const char *backup;        // The file that holds the settings as they were, if any were lost.
    const char *firmware_note; // Set if the installed firmware was lacking, or had to be guessed.
};

// Returns once the program runs. `result` says what was done even after a failure.
bool upload(Connection *connection, const Bundle *bundle, const UploadOptions *options,
            UploadResult *result, Error *error);

// Adds the board's settings to `json`, as a settings file.
bool settings_save(Connection *connection, Buffer *json, Error *error);
// Loads all of a settings file or none of it, and restarts the program. Settings that the file
// leaves out keep their values. `text` is its contents in UTF-8, with a zero byte after them.
bool settings_load(Connection *connection, const char *path, Bytes text, Strings *warnings,
                   Error *error);

const char *part_name(Part part);

#endif
