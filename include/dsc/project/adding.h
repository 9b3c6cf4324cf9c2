// Adding libraries and the user's own files to a project.
#ifndef DSC_PROJECT_ADDING_H
#define DSC_PROJECT_ADDING_H

#include "dsc/base/error.h"
#include "dsc/base/text.h"

typedef enum {
    ADDED_UNCHANGED, // The project had it already.
    ADDED_LISTED,    // The file was there, and is now compiled.
    ADDED_COPIED,
    ADDED_UPDATED, // It was an earlier version of the library, which nobody had edited.
} AddedHow;

typedef struct {
    const char *name; // As the .dsj has it.
    AddedHow how;
} AddedFile;

typedef struct {
    VECTOR(AddedFile) files;
    Strings warnings;
} Additions;

// Each of `wanted` is a library's name or a source's path. If this fails, nothing has changed.
bool project_add(Arena *arena, const char *dsj, const Strings *wanted, Additions *additions,
                 Error *error);

#endif
