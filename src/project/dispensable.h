// Which of a library's globals a program can do without.
#ifndef DSC_PROJECT_DISPENSABLE_H
#define DSC_PROJECT_DISPENSABLE_H

#include "dsc/base/project_info.h"
#include "dsc/sema/model.h"

// Sets `is_dispensable` in the model's globals.
void mark_dispensable(Arena *arena, const Project *project, const Model *model);

#endif
