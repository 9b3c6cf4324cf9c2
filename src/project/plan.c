// Reads the files that a project lists, notes changes to them, and makes all of those or none.
#include "project/plan.h"

#include "dsc/os/console.h"
#include "dsc/project/project.h"

static void set_text(const Plan *plan, PlannedFile *file, Bytes text) {
    file->text = text;
    file->outline = outline_of(plan->arena, text);
    file->library = library_copied_in(file->path, text);
}

static PlannedFile *locate(const Plan *plan, const char *name) {
    const char *const found = *name ? path_find(plan->arena, plan->folder, name) : NULL;
    PlannedFile *const file = NEW(plan->arena, PlannedFile);
    *file = (PlannedFile){.name = name,
                          .path = found ? found : path_join(plan->arena, plan->folder, name),
                          .real = found ? os_real_path(plan->arena, found) : NULL,
                          .text = bytes_of("")};
    return file;
}

static bool load(const Plan *plan, PlannedFile *file, Error *error) {
    Bytes text;
    if (!file->real)
        return true;
    if (!file_read(plan->arena, file->path, &file->saved, error))
        return false;
    const SavedText source = {file->path, file->saved, plan->code_page, true};
    if (!text_decode_plainly(plan->arena, &source, &text, error))
        return false;
    set_text(plan, file, text);
    return true;
}

// A file that is not compiled may hold anything. If it cannot be read, it counts as the user's.
bool plan_start(Plan *plan, const char *dsj) {
    plan->folder = path_folder(plan->arena, dsj);
    plan->code_page = code_page_of(plan->arena, dsj);
    plan->real_folder = os_real_path(plan->arena, plan->folder);
    if (!plan->real_folder)
        return FAIL(plan->error, STATUS_PROJECT, "cannot find the folder of %s", dsj);
    if (!file_list_read(plan->arena, dsj, &plan->list, plan->error))
        return false;
    EACH (const FileEntry, entry, plan->list.entries) {
        PlannedFile *const file = locate(plan, entry->name);
        if (!load(plan, file, plan->error) && entry->is_compiled)
            return false;
        PUSH(plan->arena, plan->files, file);
    }
    return true;
}

static bool is_same_file(const PlannedFile *a, const PlannedFile *b) {
    return a->real && b->real ? strcmp(a->real, b->real) == 0
                              : compare_any_case(a->name, b->name) == 0;
}

PlannedFile *plan_file(Plan *plan, const char *name) {
    PlannedFile *const file = locate(plan, name);
    PlannedFile *listed = NULL;
    for (size_t i = 0; i < plan->files.count; i++)
        if (is_same_file(plan->files.items[i], file) && (!listed || plan_compiles(plan, i)))
            listed = plan->files.items[i];
    return listed ? listed : load(plan, file, plan->error) ? file : NULL;
}

void plan_write(const Plan *plan, PlannedFile *file, Bytes text) {
    set_text(plan, file, text);
    file->is_written = true;
}

size_t plan_place(const Plan *plan, const PlannedFile *file) {
    size_t place = 0;
    while (place < plan->files.count && plan->files.items[place] != file)
        place++;
    return place;
}

static void insert(Plan *plan, PlannedFile *file, size_t place) {
    file_list_insert(&plan->list, place, file->name);
    PUSH(plan->arena, plan->files, file);
    for (size_t i = plan->files.count - 1; i > place; i--)
        plan->files.items[i] = plan->files.items[i - 1];
    plan->files.items[place] = file;
}

void plan_list(Plan *plan, PlannedFile *file, size_t place) {
    const size_t listed = plan_place(plan, file);
    const bool was_compiled = plan_compiles(plan, listed);
    if (listed < plan->files.count)
        file_list_enable(&plan->list, listed);
    else
        insert(plan, file, place);
    EACH (const AddedFile, reported, plan->additions->files)
        if (reported->name == file->name)
            return;
    const AddedHow how = file->is_written ? (file->real ? ADDED_UPDATED : ADDED_COPIED)
                         : was_compiled   ? ADDED_UNCHANGED
                                          : ADDED_LISTED;
    PUSH(plan->arena, plan->additions->files, (AddedFile){file->name, how});
}

static bool write_file(const Plan *plan, const PlannedFile *file) {
    if (file->real)
        return file_revise(plan->arena, file->path, file->saved, file->text, plan->error);
    if (os_file_info(file->path).is_link)
        return FAIL(plan->error, STATUS_PROJECT, "%s is a link that leads nowhere; remove it",
                    file->path);
    return file_replace(plan->arena, file->path, file->text, ACCESS_USUAL, plan->error);
}

static void take_back(const Plan *plan, const PlannedFile *file) {
    Error error;
    if (file->real ? !file_revise(plan->arena, file->path, file->text, file->saved, &error)
                   : os_file_remove(file->path).cause)
        say("warning: %s was written, and cannot be taken back", file->path);
}

// The .dsj comes last, so that it never lists a file which is not there.
bool plan_carry_out(const Plan *plan) {
    const FileList *const list = &plan->list;
    PlannedFile *const *const files = plan->files.items;
    Bytes dsj;
    size_t done = 0;
    if (!file_list_encode(list, &dsj, plan->error))
        return false;
    os_put_off_stop(true);
    while (done < plan->files.count && (!files[done]->is_written || write_file(plan, files[done])))
        done++;
    const bool is_whole = done == plan->files.count &&
                          (bytes_equal(dsj, list->saved) ||
                           file_revise(plan->arena, list->path, list->saved, dsj, plan->error));
    while (!is_whole && done--)
        if (files[done]->is_written)
            take_back(plan, files[done]);
    os_put_off_stop(false);
    return is_whole;
}
