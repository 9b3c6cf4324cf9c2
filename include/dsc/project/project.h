// A project: its .dsj, which the vendor's IDE owns, and dsc.json, which holds dsc's own settings.
#ifndef DSC_PROJECT_PROJECT_H
#define DSC_PROJECT_PROJECT_H

#include "dsc/base/project_info.h"
#include "dsc/os/files.h"

// `typed` is a .dsj, a folder that holds one, or a .dsi, which stands alone unless a project holds
// it. For NULL it is the .dsj in this folder or the nearest above. Returns NULL if there is none.
const char *project_locate(Arena *arena, const char *typed, Error *error);
// The path of `typed` if that names a .dsi, and otherwise NULL.
const char *source_named(Arena *arena, const char *typed);
// The nearest .dsj that has the file as a source or a test, or NULL.
const char *project_holding(Arena *arena, const char *path);
// The .dsj beside the file or nearest above it, or NULL if there is none or there are several.
const char *project_near(Arena *arena, const char *path);
// The "encoding" in the dsc.json beside a .dsj or another file.
CodePage code_page_of(Arena *arena, const char *path);
// The "encoding" of the project near a file, or else of a dsc.json beside it.
CodePage code_page_near(Arena *arena, const char *path);
// Reports faults as diagnostics, and returns false if there were errors.
bool project_read(const char *path, Diagnostics *diagnostics, Project *project);
// The project's tests/*.dsi, in order of name. A lone .dsi has none.
Strings project_test_files(Arena *arena, const Project *project);

#endif
