// The steps that an upload and `dsc config` share: reading a board's settings, and replacing them.
#ifndef DSC_UPLOADER_BOARD_SETTINGS_H
#define DSC_UPLOADER_BOARD_SETTINGS_H

#include "dsc/uploader/uploader.h"

// board_settings.c
// The settings of the board's program, whose names are `info`, with their values left as zeros.
bool settings_describe(Connection *connection, const DebugInfo *info, Settings *settings,
                       Error *error);
// Holds the program still, saves what is pending, and reads the values.
bool settings_fetch(Connection *connection, Settings *settings, Error *error);
// Lets a held program go on.
bool settings_release(Connection *connection, Error *error);

// backup.c: returns the file's path, or NULL.
const char *settings_back_up(const Connection *connection, const char *folder, const Settings *old,
                             Error *error);

// upload_settings.c
// Finds out whether the settings can stay where they are, so that the program need not be held.
bool settings_must_move(Connection *connection, const Bundle *bundle, const UploadOptions *options,
                        bool *must_move, Error *error);
// Makes the settings part for `bundle` from the board's values, after a backup if any are lost.
bool settings_move(Connection *connection, const Bundle *bundle, const UploadOptions *options,
                   UploadResult *result, Bytes *part, Error *error);

// commit.c: `parts` has a bit for each staged Part. With none, the board is only reset.
bool commit_and_await(Connection *connection, uint32_t parts, Error *error);

#endif
