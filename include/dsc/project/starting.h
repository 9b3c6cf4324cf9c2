// The files of a new project, made in memory: the small starter, or a copy of an example.
#ifndef DSC_PROJECT_STARTING_H
#define DSC_PROJECT_STARTING_H

#include "dsc/base/assets.h"
#include "dsc/base/error.h"
#include "dsc/base/text.h"
#include "dsc/boards.h"

typedef struct {
    const char *name; // From the project's folder.
    Bytes contents;
} NewFile;

typedef struct {
    Arena *arena;
    const char *name; // It must need no escape in JSON.
    const Board *board;
    VECTOR(NewFile) files;
} NewProject;

// The files of examples/, named as in "blink/blink.dsj".
extern const Asset example_assets[];

// Both fill in `files`.
void start_from_scratch(NewProject *project);
// Fails if `examples` has none of that name, or if its dsc.json rules the board out.
bool start_from_example(NewProject *project, const Asset *examples, const char *name, Error *error);

#endif
