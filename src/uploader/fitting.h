// Whether a board has room for a version. Both checks come before anything is written.
#ifndef DSC_UPLOADER_FITTING_H
#define DSC_UPLOADER_FITTING_H

#include "dsc/uploader/connection.h"

// Fails, and names it, if the program, its memory, its website or its names are too large.
bool check_version_fits(const Connection *connection, const Bytes parts[PART_COUNT], Error *error);
// For a board that keeps no names. Fails if it has settings, and `program` is not the one it holds.
bool check_nameless_settings(Connection *connection, Bytes program, Error *error);

#endif
