// Lists the web folder, without the files that a site must not serve.
#include "dsc/web_image.h"
#include "webpack/packer.h"

typedef struct {
    const Project *project;
    Diagnostics *diagnostics;
    const char *root, *build; // The web folder and the project's build folder, resolved, or NULL.
    Strings found;
} Walk;

bool is_config_path(const char *name) {
    return compare_start_any_case(name, "_config", 7) == 0 || find_any_case(name, "/_config");
}

static bool is_inside(const char *folder, const char *path) {
    return folder && strncmp(path, folder, strlen(folder)) == 0 && path[strlen(folder)] == '/';
}

// A symbolic link must not bring in a file that is left out, or a `_config` file under another
// name.
static bool is_safe_link(const Walk *walk, const char *name, const char *path) {
    const char *const target = os_real_path(walk->diagnostics->arena, path);
    if (!target || !is_inside(walk->root, target) || folder_exists(target) ||
        (is_inside(walk->build, target) && is_inside(walk->root, walk->build)))
        return false;
    const char *const inner = target + strlen(walk->root);
    return !strstr(inner, "/.") && !is_project_name(path_name(inner)) &&
           (!is_config_path(inner) || is_config_path(name));
}

// The build folder is left out, since it holds backups of settings and the flash of `dsc run`.
static bool is_build_folder(const Walk *walk, const char *path) {
    const char *const real = walk->build ? os_real_path(walk->diagnostics->arena, path) : NULL;
    return real && strcmp(real, walk->build) == 0;
}

static void walk_folder(Walk *walk, const char *relative) {
    Arena *const arena = walk->diagnostics->arena;
    const Span span = project_span(walk->project->source, "\"web\"");
    Strings names;
    Error error;
    const char *const folder = *relative ? path_join(arena, walk->project->web_folder, relative)
                                         : walk->project->web_folder;
    if (!folder_list(arena, folder, &names, &error))
        diagnose(walk->diagnostics, DIAG_PROJECT, span, "%s", error.message);
    for (size_t i = 0; i < names.count && walk->found.count <= WEB_FILE_LIMIT; i++) {
        const char *const name = path_join(arena, relative, names.items[i]);
        const char *const path = path_join(arena, walk->project->web_folder, name);
        const FileInfo file = os_file_info(path);
        // Sources hold passwords, so they stay out even if the web folder is the project's own.
        if (is_project_name(names.items[i]) || is_build_folder(walk, path))
            continue;
        if (strlen(name) >= WEB_PATH_LIMIT)
            diagnose(walk->diagnostics, DIAG_LIMIT, span, "the path of %s is not under %d bytes",
                     path, WEB_PATH_LIMIT);
        else if (file.kind == FILE_FOLDER && !file.is_link)
            walk_folder(walk, name);
        else if (file.kind == FILE_PLAIN && is_safe_link(walk, name, path))
            PUSH(arena, walk->found, name);
        else
            diagnose(walk->diagnostics, DIAG_WEB_FOLDER, span,
                     "%s is not packed: it is not a plain file, or links to one that the site must "
                     "not serve",
                     path);
    }
}

Strings web_list_files(const Project *project, Diagnostics *diagnostics) {
    Arena *const arena = diagnostics->arena;
    Walk walk = {.project = project,
                 .diagnostics = diagnostics,
                 .root = project->web_folder ? os_real_path(arena, project->web_folder) : NULL,
                 .build = os_real_path(arena, path_join(arena, project->folder, "build"))};
    if (walk.root)
        walk_folder(&walk, "");
    return walk.found;
}
