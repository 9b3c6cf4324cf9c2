// Which firmware an upload sends.
#ifndef DSC_UPLOADER_FIRMWARE_H
#define DSC_UPLOADER_FIRMWARE_H

#include "dsc/uploader/uploader.h"

typedef struct {
    Bytes image;      // Empty if the board is to keep what it has.
    const char *note; // What the user should be told of the choice, or NULL.
    const char *path; // Of the image.
    const char *cure; // How to replace firmware that the board keeps. NULL if that is built in.
} FirmwareChoice;

// Fails if the board would be left without firmware that suits it and the bundle.
bool firmware_choose(Connection *connection, const Bundle *bundle, const UploadOptions *options,
                     FirmwareChoice *choice, Error *error);

// Fails, and names the built-ins, if the firmware that is to run the program lacks any that it
// uses. If that firmware runs only format 1, the bundle's program and lines are rewritten in it.
bool firmware_check_needs(Connection *connection, const FirmwareChoice *choice, Bundle *bundle,
                          Error *error);

// The processor that an ELF file is for, or NULL if the bytes do not start one.
const char *elf_processor(Arena *arena, Bytes start);

enum { ELF_HEADER_SIZE = 52 };

#endif
