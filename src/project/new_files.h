// The files that every new project has, and the one that declares a board's ports.
#ifndef DSC_PROJECT_NEW_FILES_H
#define DSC_PROJECT_NEW_FILES_H

#include "dsc/project/starting.h"

static inline void new_file(NewProject *project, const char *name, Bytes contents) {
    PUSH(project->arena, project->files, (NewFile){name, contents});
}

// Adds the .dsj and .gitignore. The vendor's IDE opens the last of `sources` first.
void new_project_files(NewProject *project, const Strings *sources, bool has_website);
Bytes ports_source(Arena *arena, const Board *board);

#endif
