// Files and folders, through the host.
#include "dsc/base/paths.h"
#include "os/wasm/host.h"

FileInfo os_file_info(const char *path) {
    int64_t facts[FACT_COUNT];
    if (host_file_info(path, facts) < 0)
        return (FileInfo){0};
    return (FileInfo){(FileKind)facts[FACT_KIND],
                      facts[FACT_IS_LINK],
                      (uint64_t)facts[FACT_SIZE],
                      {facts[FACT_STAMPS], facts[FACT_STAMPS + 1], facts[FACT_STAMPS + 2]}};
}

Outcome os_file_read(const char *path, size_t limit, Buffer *contents) {
    const long result = host_file_read(path, limit);
    host_answer(result, contents);
    return host_outcome(result);
}

static Outcome write_then_rename(Arena *arena, const Replacement *replacement) {
    const char *const real = os_real_path(arena, replacement->path);
    const char *const target = real ? real : replacement->path;
    const char *const draft = path_join(arena, path_folder(arena, target),
                                        arena_format(arena, ".dsc-%ld.tmp", host_process_id()));
    const Bytes contents = replacement->contents;
    Outcome outcome = host_outcome(
        host_file_draft(draft, contents.data, contents.size, replacement->access, target));
    if (!outcome.cause)
        outcome = !replacement->may_replace || replacement->may_replace(replacement->context)
                      ? host_outcome(host_file_rename(draft, target))
                      : (Outcome){CAUSE_OTHER, "Operation canceled"};
    if (outcome.cause)
        host_file_remove(draft);
    return outcome;
}

// Renaming over something like /dev/stdout would destroy it.
Outcome os_file_replace(Arena *arena, const Replacement *replacement) {
    const Bytes path = bytes_of(replacement->path);
    const FileKind kind = os_file_info(replacement->path).kind;
    if ((kind == FILE_PLAIN || kind == FILE_ABSENT) && !bytes_start_with(path, "/dev/std") &&
        !bytes_start_with(path, "/dev/fd/"))
        return write_then_rename(arena, replacement);
    return host_outcome(host_file_append(replacement->path, replacement->contents.data,
                                         replacement->contents.size));
}

Outcome os_file_create(const char *path, Stream **stream) {
    return host_stream(host_file_create(path), stream);
}

Outcome os_file_remove(const char *path) {
    return host_outcome(host_file_remove(path));
}

bool os_is_standard_output(const char *path) {
    return host_is_standard_output(path) > 0;
}

Outcome os_folder_create(const char *path) {
    return host_outcome(host_folder_create(path));
}

Outcome os_folder_list(Arena *arena, const char *path, Strings *names) {
    const long result = host_folder_list(path);
    const Strings found = host_list(arena, result);
    EACH (const char *const, name, found)
        PUSH(arena, *names, *name);
    return host_outcome(result);
}

const char *os_real_path(Arena *arena, const char *path) {
    return host_text(arena, host_real_path(path));
}
