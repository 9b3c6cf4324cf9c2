// A .dsz: a zip of everything that a build makes. runtime-spec/bundle.md specifies it.
#ifndef DSC_PROJECT_BUNDLE_H
#define DSC_PROJECT_BUNDLE_H

#include "dsc/symbols/symbols.h"

typedef struct {
    const char *name;
    const Board *board;
    Bytes program, web, debug_json;
    DebugInfo debug;
} Bundle;

// The same bundle always gives the same bytes.
bool bundle_pack(Arena *arena, const Bundle *bundle, Bytes *zip, Error *error);
// Checks every part, verifying the bytecode. `path` is only what errors call it.
bool bundle_unpack(Arena *arena, const char *path, Bytes zip, Bundle *bundle, Error *error);
// Whether the path, which may be NULL, is meant as a bundle and not as a project.
bool bundle_is_at(Arena *arena, const char *path);

#endif
