// Notices changes to a project. It looks rather than asks to be told, because editors replace files
// in ways that inotify loses track of, and shared folders of a virtual machine tell nothing.
#include "dsc/project/watch.h"
#include "dsc/checksum.h"
#include "dsc/project/project.h"
#include "dsc/webpack/webpack.h"

// FAT keeps times to 2 s, so for that long a second edit can leave a file's size and times alike.
enum { COARSEST_TIME_US = 2500000 };

static Strings files_read_by_build(Arena *arena, const char *argument) {
    Diagnostics ignored = diagnostics_new(arena);
    Error not_a_project;
    Project project;
    Strings files = {0};
    const char *const path = project_locate(arena, argument, &not_a_project);
    PUSH(arena, files, path ? path : argument);
    if (!path)
        return files;
    project_read(path, &ignored, &project);
    PUSH(arena, files, path_find(arena, project.folder, "dsc.json"));
    EACH (const char *const, file, project.files)
        PUSH(arena, files, *file);
    const Strings pages = web_list_files(&project, &ignored);
    EACH (const char *const, page, pages)
        PUSH(arena, files, path_join(arena, project.web_folder, *page));
    return files;
}

static uint32_t add_facts(uint32_t sum, const char *path) {
    const FileInfo file = path ? os_file_info(path) : (FileInfo){0};
    const int64_t facts[] = {(int64_t)file.size, file.stamps[0], file.stamps[1], file.stamps[2]};
    if (file.kind == FILE_ABSENT)
        return sum;
    return checksum_crc(checksum_crc(sum, bytes_of(path)),
                        (Bytes){(const uint8_t *)facts, sizeof facts});
}

static uint32_t sum_contents(Arena *arena, const Strings *files) {
    uint32_t sum = 0;
    Bytes contents;
    Error unreadable;
    EACH (const char *const, path, *files)
        if (*path && file_read(arena, *path, &contents, &unreadable))
            sum = checksum_crc(sum, contents);
    return sum;
}

bool watch_sees_change(Watch *watch) {
    const Watch before = *watch;
    const uint64_t now = os_monotonic_us();
    Arena arena = arena_like(watch->arena);
    const Strings files = files_read_by_build(&arena, watch->argument);
    watch->facts = 0;
    EACH (const char *const, path, files)
        watch->facts = add_facts(watch->facts, *path);
    if (watch->facts != before.facts)
        watch->changed_at = now;
    if (watch->facts != before.facts || !watch->is_settled)
        watch->contents = sum_contents(&arena, &files);
    watch->is_settled = now - watch->changed_at > COARSEST_TIME_US;
    arena_free(&arena);
    return watch->facts != before.facts || watch->contents != before.contents;
}

Watch watch_start(const Arena *arena, const char *argument) {
    Watch watch = {.arena = arena, .argument = argument};
    watch_sees_change(&watch);
    return watch;
}
