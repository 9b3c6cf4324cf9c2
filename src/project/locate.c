// Finds the project that a path, or the current folder, belongs to.
#include "dsc/project/project.h"

// A folder and the three above it.
enum { FOLDERS_SEARCHED = 4 };
enum { FOLDERS_SUGGESTED = 3 };

// A relative path stays relative, so that messages stay short.
static const char *folder_above(Arena *arena, const char *folder) {
    const char *const name = path_name(folder);
    return !*name || strcmp(name, ".") == 0 || strcmp(name, "..") == 0
               ? path_join(arena, folder, "..")
               : path_folder(arena, folder);
}

static bool list_projects(Arena *arena, const char *folder, Strings *projects, Error *error) {
    Strings names;
    if (!folder_list(arena, folder, &names, error))
        return false;
    EACH (const char *const, name, names)
        if (path_has_extension(*name, ".dsj"))
            PUSH(arena, *projects, path_join(arena, folder, *name));
    return true;
}

static const char *nearest_project(Arena *arena, const char *start, size_t folders, Error *error) {
    const char *folder = start;
    Strings found = {0};
    if (!list_projects(arena, folder, &found, error))
        return NULL;
    while (!found.count && --folders)
        list_projects(arena, folder = folder_above(arena, folder), &found, &(Error){0});
    if (found.count > 1)
        error_set(error, STATUS_USAGE, "%s holds both %s and %s: name the one you mean", folder,
                  path_name(found.items[0]), path_name(found.items[1]));
    else if (!found.count)
        error_set(error, STATUS_PROJECT,
                  "there is no .dsj project in %s: name one, or make one with `dsc new NAME`",
                  strcmp(start, ".") == 0 ? "this folder" : start);
    return found.count == 1 ? found.items[0] : NULL;
}

// The search goes upwards only from `.` and from a tests folder. Any other folder that is named may
// be meant as a project of its own, and to upload the one above it could switch the wrong things.
static size_t folders_to_search(Arena *arena, const char *folder) {
    if (strcmp(folder, ".") == 0)
        return FOLDERS_SEARCHED;
    const char *const real = os_real_path(arena, folder);
    return real && compare_any_case(path_name(real), "tests") == 0 ? 2 : 1;
}

static bool project_holds(Arena *arena, const char *dsj, const char *path) {
    Diagnostics ignored = diagnostics_new(arena);
    Project project;
    project_read(dsj, &ignored, &project);
    const Strings tests = project_test_files(arena, &project);
    EACH (const char *const, test, tests)
        PUSH(arena, project.files, *test);
    EACH (const char *const, file, project.files)
        if (file_is_same(arena, *file, path))
            return true;
    return false;
}

const char *project_holding(Arena *arena, const char *path) {
    const char *folder = path_folder(arena, path);
    for (size_t level = 0; level < FOLDERS_SEARCHED;
         level++, folder = folder_above(arena, folder)) {
        Strings projects = {0};
        list_projects(arena, folder, &projects, &(Error){0});
        EACH (const char *const, dsj, projects)
            if (project_holds(arena, *dsj, path))
                return *dsj;
    }
    return NULL;
}

const char *project_near(Arena *arena, const char *path) {
    return nearest_project(arena, path_folder(arena, path), FOLDERS_SEARCHED, &(Error){0});
}

const char *source_named(Arena *arena, const char *typed) {
    const char *const path = path_from_user(arena, typed);
    return path && path_has_extension(path, ".dsi") && !folder_exists(path) ? path : NULL;
}

// Names the projects in the folders just below this one, since `cd` is easily forgotten after
// `dsc new`. It leaves the error as it is if there are none.
static void suggest_folders_below(Arena *arena, Error *error) {
    Strings names = {0};
    Buffer commands = {.arena = arena};
    size_t count = 0;
    folder_list(arena, ".", &names, &(Error){0});
    EACH (const char *const, name, names) {
        Strings projects = {0};
        if (folder_exists(*name) && list_projects(arena, *name, &projects, &(Error){0}) &&
            projects.count && count++ < FOLDERS_SUGGESTED)
            buffer_format(&commands, strchr(*name, ' ') ? "%s`cd \"%s\"`" : "%s`cd %s`",
                          count > 1 ? " or " : "", *name);
    }
    if (count)
        error_set(
            error, STATUS_PROJECT,
            "there is no .dsj project in this folder: first go into the project's own, %swith %s",
            count > FOLDERS_SUGGESTED ? "as " : "", buffer_text(&commands));
}

const char *project_locate(Arena *arena, const char *typed, Error *error) {
    const char *const argument = typed ? path_from_user(arena, typed) : ".";
    if (!typed || folder_exists(argument)) {
        const char *const found =
            nearest_project(arena, argument, folders_to_search(arena, argument), error);
        if (!found && !typed && error->status == STATUS_PROJECT)
            suggest_folders_below(arena, error);
        return found;
    }
    if (!file_exists(argument)) {
        const char *const saved = arena_format(arena, "%s.txt", argument);
        error_set(error, STATUS_PROJECT, "there is no file or folder %s%s", argument,
                  file_exists(saved) ? arena_format(arena, "; %s", added_txt_advice(arena, saved))
                                     : "");
        return NULL;
    }
    if (path_has_extension(argument, ".dsj"))
        return argument;
    if (path_has_extension(argument, ".dsi")) {
        const char *const holder = project_holding(arena, argument);
        return holder ? holder : argument;
    }
    error_set(error, STATUS_USAGE,
              "%s is not a .dsj project, a .dsi source or a folder; `dsc upload`, `run` and "
              "`disasm` also take a .dsz bundle",
              argument);
    return NULL;
}

CodePage code_page_of(Arena *arena, const char *path) {
    Diagnostics ignored = diagnostics_new(arena);
    Project project;
    project_read(path, &ignored, &project);
    return project.code_page;
}

CodePage code_page_near(Arena *arena, const char *path) {
    const char *const dsj = project_near(arena, path);
    return code_page_of(arena, dsj ? dsj : path);
}
