// Whole files and folders, with failures worded for the user and given STATUS_PROJECT.
#ifndef DSC_OS_FILES_H
#define DSC_OS_FILES_H

#include "dsc/base/error.h"
#include "dsc/base/paths.h"
#include "dsc/os/os.h"

enum { FILE_SIZE_LIMIT = 16 * 1024 * 1024 };

// Reads a whole file. A zero byte follows the contents.
bool file_read(Arena *arena, const char *path, Bytes *contents, Error *error);
// The same for standard input.
bool input_read(Arena *arena, Bytes *contents, Error *error);
// Replaces a file in one step: whatever goes wrong, the old contents or the new are there.
bool file_replace(Arena *arena, const char *path, Bytes contents, FileAccess access, Error *error);
// The same for a file that was read as `before`. It keeps its mode and, where the system allows,
// its owner. Fails if it no longer holds `before`.
bool file_revise(Arena *arena, const char *path, Bytes before, Bytes after, Error *error);
// Fails with the reason in `outcome`, if it has one.
bool file_check_written(const char *path, Outcome outcome, Error *error);
bool file_exists(const char *path);
// Whether two paths lead to one file, through any links.
bool file_is_same(Arena *arena, const char *path, const char *other);

bool folder_exists(const char *path);
// Creates the folders above it too.
bool folder_create(Arena *arena, const char *path, Error *error);
// Fails if `parent` has a folder of that name, in any letter case, that cannot be read.
bool folder_check(Arena *arena, const char *parent, const char *name, Error *error);
// Lists the names that do not start with a dot, sorted by their bytes.
bool folder_list(Arena *arena, const char *path, Strings *names, Error *error);

// Finds `relative` as Windows would: with either slash, in any letter case. NULL if absent.
const char *path_find(Arena *arena, const char *folder, const char *relative);
// Finds a file that is installed with dsc, such as "firmware/posix.bin". NULL if it is missing.
const char *installed_path(Arena *arena, const char *name);

// Whether paths are Windows', with drive letters and shares.
bool system_has_drives(Arena *arena);
// A path that a person or an editor gave, with `/` between its parts. NULL stays NULL.
const char *path_from_user(Arena *arena, const char *typed);

#endif
