// Reads and replaces whole files, lists and creates folders, and words what goes wrong.
#include "dsc/os/files.h"

#include "dsc/characters.h"
#include <stdlib.h>

static bool finish_reading(const char *name, Outcome outcome, Buffer *read, Bytes *contents,
                           Error *error) {
    if (outcome.cause)
        return FAIL(error, STATUS_PROJECT, "cannot read %s: %s", name, outcome.reason);
    if (read->size > FILE_SIZE_LIMIT)
        return FAIL(error, STATUS_PROJECT, "%s is larger than the limit of %d MiB", name,
                    FILE_SIZE_LIMIT >> 20);
    *contents = (Bytes){(const uint8_t *)buffer_text(read), read->size};
    return true;
}

bool file_read(Arena *arena, const char *path, Bytes *contents, Error *error) {
    Buffer read = {.arena = arena};
    return finish_reading(path, os_file_read(path, FILE_SIZE_LIMIT, &read), &read, contents, error);
}

bool input_read(Arena *arena, Bytes *contents, Error *error) {
    Stream *const input = os_standard_stream(STANDARD_INPUT);
    Buffer read = {.arena = arena};
    for (bool goes_on = true; goes_on && read.size <= FILE_SIZE_LIMIT;)
        goes_on = stream_read_more(input, &read, WAIT_FOREVER);
    return finish_reading("the input", input->failure, &read, contents, error);
}

bool file_check_written(const char *path, Outcome outcome, Error *error) {
    return !outcome.cause ||
           FAIL(error, STATUS_PROJECT, "cannot write %s: %s", path, outcome.reason);
}

bool file_replace(Arena *arena, const char *path, Bytes contents, FileAccess access, Error *error) {
    const Replacement replacement = {.path = path, .contents = contents, .access = access};
    return file_check_written(path, os_file_replace(arena, &replacement), error);
}

typedef struct {
    Arena *arena;
    const char *path;
    Bytes expected;
    bool has_changed;
} Revision;

static bool is_as_expected(void *context) {
    Revision *const revision = context;
    Bytes now;
    Error gone;
    revision->has_changed = !file_read(revision->arena, revision->path, &now, &gone) ||
                            !bytes_equal(now, revision->expected);
    return !revision->has_changed;
}

bool file_revise(Arena *arena, const char *path, Bytes before, Bytes after, Error *error) {
    const FileKind kind = os_file_info(path).kind;
    Revision revision = {arena, path, before, false};
    if (kind != FILE_PLAIN && kind != FILE_ABSENT)
        return FAIL(error, STATUS_PROJECT, "cannot write %s: it is not a plain file", path);
    const Outcome outcome =
        os_file_replace(arena, &(Replacement){path, after, ACCESS_KEPT, is_as_expected, &revision});
    if (revision.has_changed)
        return FAIL(error, STATUS_PROJECT,
                    "%s was changed by another program meanwhile, and is left as it is", path);
    return file_check_written(path, outcome, error);
}

// On Windows a real path starts with a drive or a share, and elsewhere with one slash.
bool system_has_drives(Arena *arena) {
    const char *const folder = os_real_path(arena, ".");
    return folder && path_root_length(folder) > 1;
}

const char *path_from_user(Arena *arena, const char *typed) {
    if (!typed || !strpbrk(typed, "\\:") || !system_has_drives(arena))
        return typed;
    // C:NAME is in that drive's own current folder.
    const bool is_on_drive = is_letter(typed[0]) && typed[1] == ':' && !strspn(typed + 2, "/\\");
    char *const path = is_on_drive ? arena_format(arena, "%.2s./%s", typed, typed + 2)
                                   : arena_copy(arena, typed, strlen(typed));
    for (char *slash = strchr(path, '\\'); slash; slash = strchr(slash, '\\'))
        *slash = '/';
    return path;
}

bool file_exists(const char *path) {
    return os_file_info(path).kind != FILE_ABSENT;
}

bool file_is_same(Arena *arena, const char *path, const char *other) {
    const char *const real = os_real_path(arena, path);
    const char *const other_real = os_real_path(arena, other);
    return strcmp(real ? real : path, other_real ? other_real : other) == 0;
}

bool folder_exists(const char *path) {
    return os_file_info(path).kind == FILE_FOLDER;
}

bool folder_create(Arena *arena, const char *path, Error *error) {
    for (size_t length = system_has_drives(arena) ? path_root_length(path) + 1 : 1;
         length <= strlen(path); length++) {
        if (path[length] != '/' && path[length] != '\0')
            continue;
        const char *const step = arena_copy(arena, path, length);
        const Outcome outcome = os_folder_create(step);
        if (outcome.cause && !folder_exists(step))
            return FAIL(error, STATUS_PROJECT, "cannot create the folder %s: %s", step,
                        outcome.reason);
    }
    return true;
}

bool folder_check(Arena *arena, const char *parent, const char *name, Error *error) {
    const char *const path = path_find(arena, parent, name);
    Strings names;
    return !path || !folder_exists(path) || folder_list(arena, path, &names, error);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

bool folder_list(Arena *arena, const char *path, Strings *names, Error *error) {
    Strings all = {0};
    const Outcome outcome = os_folder_list(arena, path, &all);
    *names = (Strings){0};
    EACH (const char *const, name, all)
        if (**name != '.')
            PUSH(arena, *names, *name);
    if (names->count)
        qsort(names->items, names->count, sizeof *names->items, compare_names);
    return !outcome.cause ||
           FAIL(error, STATUS_PROJECT, "cannot read the folder %s: %s", path, outcome.reason);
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
        if (compare_any_case(*other, name) == 0)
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

const char *installed_path(Arena *arena, const char *name) {
    static const char *const places[] = {".", "../lib/dsc", "../share/dsc"};
    const char *const program = os_program_path(arena);
    for (size_t i = 0; program && i < COUNT_OF(places); i++) {
        const char *const path = os_real_path(
            arena, arena_format(arena, "%s/%s/%s", path_folder(arena, program), places[i], name));
        if (path)
            return path;
    }
    return NULL;
}
