// It looks rather than asks to be told, because editors replace files in ways that inotify loses
// track of, and shared folders of a virtual machine tell nothing.
#include "cli/watch.h"
#include "dsc/checksum.h"
#include "dsc/webpack.h"
#include <sys/stat.h>

static uint32_t add_file(uint32_t fingerprint, const char *path) {
    struct stat status;
    if (!path || stat(path, &status) != 0)
        return fingerprint;
    const int64_t facts[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                             (int64_t)status.st_ino};
    return checksum_crc(checksum_crc(fingerprint, bytes_of(path)),
                        (Bytes){(const uint8_t *)facts, sizeof facts});
}

static uint32_t add_project(Arena *arena, const char *path) {
    Diagnostics ignored = diagnostics_new(arena);
    Project project;
    project_read(path, &ignored, &project);
    uint32_t fingerprint =
        add_file(add_file(0, path), path_find(arena, project.folder, "dsc.json"));
    EACH (const char *const, file, project.files)
        fingerprint = add_file(fingerprint, *file);
    const Strings pages = web_list_files(&project, &ignored);
    EACH (const char *const, page, pages)
        fingerprint = add_file(fingerprint, path_join(arena, project.web_folder, *page));
    return fingerprint;
}

uint32_t project_fingerprint(const Arena *parent, const char *argument) {
    Arena arena = arena_like(parent);
    Error not_a_project;
    const char *const path = project_locate(&arena, argument, &not_a_project);
    const uint32_t fingerprint = path ? add_project(&arena, path) : add_file(0, argument);
    arena_free(&arena);
    return fingerprint;
}
