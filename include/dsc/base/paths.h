// Paths as text, with `/` between their parts. Nothing here looks at a disk.
#ifndef DSC_BASE_PATHS_H
#define DSC_BASE_PATHS_H

#include "dsc/base/text.h"

// The length of a leading `/`, or of Windows' `C:/` or `//SERVER/SHARE`. It is 0 if there is none.
size_t path_root_length(const char *path);
const char *path_join(Arena *arena, const char *folder, const char *name);
const char *path_folder(Arena *arena, const char *path);
const char *path_name(const char *path);
const char *path_stem(Arena *arena, const char *path);
bool path_has_extension(const char *path, const char *extension);
// For a file such as `gate.dsi.txt`: says how it came by that name, and what to call it.
const char *added_txt_advice(Arena *arena, const char *path);
// A file: URI for an absolute path, and a relative reference for any other.
const char *path_as_uri(Arena *arena, const char *path);
// Returns NULL unless it is a file: URI. With `has_drives`, it is read as Windows reads it.
const char *path_from_uri(Arena *arena, const char *uri, bool has_drives);

#endif
