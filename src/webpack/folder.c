// Lists the web folder, without the files that a site must not serve.
#include "dsc/web_image.h"
#include "webpack/packer.h"
#include <strings.h>
#include <sys/stat.h>

typedef struct {
    const Project *project;
    Diagnostics *diagnostics;
    const char *root, *build; // The web folder and the project's build folder, resolved, or NULL.
    Strings found;
} Walk;

bool is_config_path(const char *name) {
    return strncasecmp(name, "_config", 7) == 0 || strcasestr(name, "/_config");
}

// A link must not bring in a file from outside, a hidden one, or a locked one under an open name.
static bool is_safe_link(const Walk *walk, const char *name, const char *path) {
    const char *const target = path_resolve(walk->diagnostics->arena, path);
    const size_t length = strlen(walk->root);
    if (!target || strncmp(target, walk->root, length) != 0 || target[length] != '/' ||
        folder_exists(target))
        return false;
    return !strstr(target + length, "/.") &&
           (!is_config_path(target + length) || is_config_path(name));
}

// Sources hold passwords, so they stay out even if the web folder is the project's own.
static bool belongs_to_project(const char *name) {
    return path_has_extension(name, ".dsi") || path_has_extension(name, ".dsj") ||
           path_has_extension(name, ".dsz") || strcasecmp(name, "dsc.json") == 0;
}

// It holds backups of settings, and the flash of `dsc run`.
static bool is_build_folder(const Walk *walk, const char *path) {
    const char *const real = walk->build ? path_resolve(walk->diagnostics->arena, path) : NULL;
    return real && strcmp(real, walk->build) == 0;
}

static void walk_folder(Walk *walk, const char *relative) {
    Arena *const arena = walk->diagnostics->arena;
    const Span span = project_span(walk->project->source, "\"web\"");
    Strings names;
    Error error;
    if (!folder_list(arena, path_join(arena, walk->project->web_folder, relative), &names, &error))
        diagnose(walk->diagnostics, DIAG_PROJECT, span, "%s", error.message);
    for (size_t i = 0; i < names.count && walk->found.count <= WEB_FILE_LIMIT; i++) {
        const char *const name = path_join(arena, relative, names.items[i]);
        const char *const path = path_join(arena, walk->project->web_folder, name);
        struct stat status;
        if (belongs_to_project(names.items[i]) || is_build_folder(walk, path))
            continue;
        if (strlen(name) >= WEB_PATH_LIMIT)
            diagnose(walk->diagnostics, DIAG_LIMIT, span, "the path of %s is not under %d bytes",
                     path, WEB_PATH_LIMIT);
        else if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            walk_folder(walk, name);
        else if (stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                 is_safe_link(walk, name, path))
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
                 .root = project->web_folder ? path_resolve(arena, project->web_folder) : NULL,
                 .build = path_resolve(arena, path_join(arena, project->folder, "build"))};
    if (walk.root)
        walk_folder(&walk, "");
    return walk.found;
}
