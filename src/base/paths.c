#include "dsc/files.h"

#include "dsc/buffer.h"
#include "dsc/characters.h"
#include <limits.h>
#include <stdlib.h>
#include <strings.h>

bool strings_contain(const Strings *list, const char *text) {
    EACH (const char *const, entry, *list)
        if (strcmp(*entry, text) == 0)
            return true;
    return false;
}

const char *path_join(Arena *arena, const char *folder, const char *name) {
    if (!*folder || strcmp(folder, ".") == 0)
        return name;
    return arena_format(arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                        name);
}

const char *path_folder(Arena *arena, const char *path) {
    const char *const slash = strrchr(path, '/');
    if (!slash)
        return ".";
    return slash == path ? "/" : arena_copy(arena, path, (size_t)(slash - path));
}

const char *path_name(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_stem(Arena *arena, const char *path) {
    const char *const name = path_name(path);
    const char *const dot = strrchr(name, '.');
    return dot && dot != name ? arena_copy(arena, name, (size_t)(dot - name)) : name;
}

bool path_has_extension(const char *path, const char *extension) {
    const size_t length = strlen(path);
    return length >= strlen(extension) &&
           strcasecmp(path + length - strlen(extension), extension) == 0;
}

const char *path_as_uri(Arena *arena, const char *path) {
    Buffer uri = {.arena = arena};
    buffer_add_text(&uri, *path == '/' ? "file://" : "");
    for (; *path; path++) {
        if (is_name_character(*path) || is_one_of(*path, "/.-~"))
            buffer_add_byte(&uri, (uint8_t)*path);
        else
            buffer_format(&uri, "%%%02X", (uint8_t)*path);
    }
    return buffer_text(&uri);
}

const char *path_resolve(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? arena_copy(arena, resolved, strlen(resolved)) : NULL;
}

static const char *find_in_any_case(Arena *arena, const char *folder, const char *name) {
    const char *const exact = path_join(arena, folder, name);
    if (file_exists(exact))
        return exact;
    Strings names;
    Error unreadable;
    if (!folder_list(arena, folder, &names, &unreadable))
        return NULL;
    EACH (const char *, other, names)
        if (strcasecmp(*other, name) == 0)
            return path_join(arena, folder, *other);
    return NULL;
}

const char *path_find(Arena *arena, const char *folder, const char *relative) {
    while (folder && *relative) {
        const size_t length = strcspn(relative, "/\\");
        if (length)
            folder = find_in_any_case(arena, folder, arena_copy(arena, relative, length));
        relative += length + (relative[length] != '\0');
    }
    return folder;
}
