// Joins and splits paths.
#include "dsc/base/paths.h"

#include "dsc/base/buffer.h"
#include "dsc/characters.h"
#include <limits.h>
#include <stdlib.h>

static bool has_drive(const char *path) {
    return is_letter(path[0]) && path[1] == ':' && path[2] == '/';
}

// The length of //SERVER/SHARE, or 0.
static size_t share_length(const char *path) {
    if (path[0] != '/' || path[1] != '/' || !path[2] || path[2] == '/')
        return 0;
    const size_t server = 2 + strcspn(path + 2, "/");
    return path[server] ? server + 1 + strcspn(path + server + 1, "/") : server;
}

size_t path_root_length(const char *path) {
    const size_t share = share_length(path);
    return share ? share : has_drive(path) ? strlen("C:/") : *path == '/';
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
    return arena_copy(arena, path,
                      MAX((size_t)(slash - path), has_drive(path) ? strlen("C:/") : 1));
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
           compare_any_case(path + length - strlen(extension), extension) == 0;
}

const char *path_as_uri(Arena *arena, const char *path) {
    Buffer uri = {.arena = arena};
    if (has_drive(path)) {
        buffer_format(&uri, "file:///%c:", *path);
        path += strlen("C:");
    } else if (*path == '/') {
        buffer_add_text(&uri, share_length(path) ? "file:" : "file://");
    }
    for (; *path; path++) {
        if (is_name_character(*path) || is_one_of(*path, "/.-~"))
            buffer_add_byte(&uri, (uint8_t)*path);
        else
            buffer_format(&uri, "%%%02X", (uint8_t)*path);
    }
    return buffer_text(&uri);
}

const char *path_from_uri(Arena *arena, const char *uri, bool has_drives) {
    Buffer decoded = {.arena = arena};
    if (!bytes_start_with(bytes_of(uri), "file:/"))
        return NULL;
    for (Bytes rest = bytes_of(uri + strlen("file:")); rest.size;)
        buffer_add_byte(&decoded, take_decoded(&rest));
    const char *path = buffer_text(&decoded);
    if (path[1] == '/') {
        const size_t host_end = 2 + strcspn(path + 2, "/");
        const bool is_local =
            host_end == 2 || compare_start_any_case(path, "//localhost/", host_end + 1) == 0;
        path += has_drives && !is_local ? 0 : host_end;
    }
    return has_drives && *path && has_drive(path + 1) ? path + 1 : path;
}

const char *added_txt_advice(Arena *arena, const char *path) {
    return arena_format(arena,
                        "rename %s to %s: Notepad adds .txt, and Explorer hides it unless "
                        "\"File name extensions\" is ticked",
                        path_name(path), path_stem(arena, path));
}
