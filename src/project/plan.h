// A project as it will be once files have been added. Nothing is written until the plan is whole.
#ifndef DSC_PROJECT_PLAN_H
#define DSC_PROJECT_PLAN_H

#include "dsc/project/adding.h"
#include "dsc/sema/libraries.h"
#include "project/file_list.h"

typedef struct {
    const char *name; // From the project's folder.
    const char *path; // Where it is, or would be put.
    const char *real; // NULL unless it is on the disk.
    Bytes saved;
    Bytes text; // What it will hold, as UTF-8 with plain line ends.
    Outline outline;
    const Asset *library; // The one that it is a copy of, or NULL.
    bool is_written;
} PlannedFile;

typedef struct {
    Arena *arena;
    Error *error;
    Additions *additions;
    const char *folder, *real_folder;
    CodePage code_page;
    FileList list;
    VECTOR(PlannedFile *) files;     // One for each entry of the list.
    VECTOR(PlannedFile *) libraries; // Those that were asked for or needed.
} Plan;

#define PLAN_WARN(plan, ...) \
    PUSH((plan)->arena, (plan)->additions->warnings, arena_format((plan)->arena, __VA_ARGS__))

// plan.c
bool plan_start(Plan *plan, const char *dsj);
// Gives the listed file of that name, or else reads it. It may be absent. NULL after an error.
PlannedFile *plan_file(Plan *plan, const char *name);
void plan_write(const Plan *plan, PlannedFile *file, Bytes text);
// The file's place in the list, or the length of the list.
size_t plan_place(const Plan *plan, const PlannedFile *file);
// Has the file compiled, at `place` if the list lacks it, and reports what becomes of it.
void plan_list(Plan *plan, PlannedFile *file, size_t place);
bool plan_carry_out(const Plan *plan);

static inline bool plan_compiles(const Plan *plan, size_t place) {
    return place < plan->files.count && plan->list.entries.items[place].is_compiled;
}

// add_library.c
// `name` is the file to use if the list has no copy of the library. Returns NULL after an error.
const PlannedFile *plan_library(Plan *plan, const Asset *library, const char *name);
// Adds the libraries that a file needs. `*place` becomes at least the first place after them all.
bool plan_needs(Plan *plan, const PlannedFile *file, size_t *place);
// Fails if a library uses a name that a kept copy of another lacks, and warns of shared names.
bool plan_check_names(Plan *plan);

#endif
