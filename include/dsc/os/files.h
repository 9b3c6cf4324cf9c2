// Files and paths on the host. Failures are reported with STATUS_PROJECT.
#ifndef DSC_FILES_H
#define DSC_FILES_H

#include "dsc/bytes.h"
#include "dsc/error.h"
#include <sys/types.h>

enum { FILE_SIZE_LIMIT = 16 * 1024 * 1024 };

typedef VECTOR(const char *) Strings;

bool strings_contain(const Strings *list, const char *text);

// Reads a whole file. A zero byte follows the contents.
bool file_read(Arena *arena, const char *path, Bytes *contents, Error *error);
// The same for what is already open. `name` is what an error calls it.
bool descriptor_read(Arena *arena, int descriptor, const char *name, Bytes *contents, Error *error);
// Replaces a file in one step: whatever goes wrong, the old contents or the new are there.
bool file_replace(Arena *arena, const char *path, Bytes contents, mode_t mode, Error *error);
// Writes all of `bytes` to a blocking descriptor, or leaves the cause in errno.
bool descriptor_write(int descriptor, Bytes bytes);
bool file_exists(const char *path);

bool folder_exists(const char *path);
bool folder_create(Arena *arena, const char *path, Error *error);
// Lists the names that do not start with a dot, sorted by their bytes.
bool folder_list(Arena *arena, const char *path, Strings *names, Error *error);

const char *path_join(Arena *arena, const char *folder, const char *name);
const char *path_folder(Arena *arena, const char *path);
const char *path_name(const char *path);
const char *path_stem(Arena *arena, const char *path);
bool path_has_extension(const char *path, const char *extension);
// A file: URI for an absolute path, and a relative reference for any other.
const char *path_as_uri(Arena *arena, const char *path);
// Returns the absolute path without links, or NULL if nothing is there.
const char *path_resolve(Arena *arena, const char *path);
// Finds `relative` as Windows would: with either slash, in any letter case. NULL if absent.
const char *path_find(Arena *arena, const char *folder, const char *relative);

#endif
