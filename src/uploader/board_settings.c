// Reads a board's settings, and saves or loads them as a file.
#include "uploader/board_settings.h"
#include "uploader/frames.h"

// A damaged program may point outside itself. What lies there reads as nothing.
static bool read_program(Connection *connection, uint32_t start, uint32_t end, Bytes *bytes,
                         Error *error) {
    const bool is_inside = start <= end && end <= connection->hello.parts[PART_PROGRAM].size;
    return connection_read(connection, PART_PROGRAM, start, is_inside ? end - start : 0, bytes,
                           error);
}

// Only the bindings and the password cross the link, since a whole program takes seconds.
bool settings_describe(Connection *connection, const DebugInfo *info, Settings *settings,
                       Error *error) {
    Bytes header;
    Bytes table = {0};
    if (!read_program(connection, 0, PROGRAM_HEADER_SIZE, &header, error))
        return false;
    const uint32_t pool = header.size ? program_pool_offset(header.data) : 0;
    if (header.size &&
        !read_program(connection, program_bindings_offset(header.data), pool, &table, error))
        return false;
    const Program bindings = {.bindings = table.data,
                              .binding_count = (uint32_t)table.size / BINDING_RECORD_SIZE};
    *settings = settings_of_program(connection->arena, info, &bindings);
    const Binding password = settings->roles[KEY_HTTP_PASSWORD];
    return password.kind != BOUND_LITERAL ||
           read_program(connection, pool + password.value, pool + password.value + password.size,
                        &settings->unsaved_password, error);
}

static bool fetch_password_in_ram(Connection *connection, Settings *settings, Error *error) {
    const Binding password = settings->roles[KEY_HTTP_PASSWORD];
    Bytes *const text = &settings->unsaved_password;
    if (password.kind != BOUND_STRING || settings_in_role(settings, KEY_HTTP_PASSWORD))
        return true;
    if (!connection_read(connection, SOURCE_MEMORY, password.value, password.size, text, error))
        return false;
    text->size = bytes_find(*text, 0);
    return true;
}

// A running program's memory is right even if its flash has been damaged since it started.
bool settings_fetch(Connection *connection, Settings *settings, Error *error) {
    const bool has_program = connection->hello.mode != MODE_BOOTLOADER;
    Reply reply;
    Bytes read;
    if (!connection_request(connection, LINK_HOLD, (Bytes){0}, &reply, error) ||
        !connection_read(connection, has_program ? SOURCE_MEMORY : SOURCE_SETTINGS, 0,
                         settings_size(settings), &read, error))
        return false;
    memcpy(settings->image, read.data, read.size);
    return !has_program ||
           (fetch_password_in_ram(connection, settings, error) && hold_check(connection, error));
}

bool settings_release(Connection *connection, Error *error) {
    Reply reply;
    return connection_request(connection, LINK_RELEASE, (Bytes){0}, &reply, error);
}

static bool describe_from_names(Connection *connection, Settings *settings, Error *error) {
    DebugInfo info;
    return connection_read_symbols(connection, &info, error) &&
           settings_describe(connection, &info, settings, error);
}

// Damaged values must not replace a good backup.
bool settings_save(Connection *connection, Buffer *json, Error *error) {
    Settings settings;
    if (connection->hello.flags & HELLO_SETTINGS_LOST)
        return FAIL(error, STATUS_BOARD,
                    "the board's settings are damaged, so they were not saved; load a backup, or "
                    "upload again, which saves what can still be read");
    if (!describe_from_names(connection, &settings, error) ||
        !settings_fetch(connection, &settings, error) || !settings_release(connection, error))
        return false;
    settings_write_json(&settings, json);
    return true;
}

static bool gives_password(const Json *root, const Settings *settings) {
    const VariableInfo *const password = settings_in_role(settings, KEY_HTTP_PASSWORD);
    return !password || settings_password(settings).size || json_member(root, password->name);
}

// The file is first tried on blank settings, so that a bad one does not even pause the program.
static bool check_file(const Connection *connection, const Json *root, const Settings *blank,
                       Strings *warnings, Error *error) {
    Arena *const arena = connection->arena;
    if (connection->hello.flags & HELLO_DAMAGED && !(connection->hello.flags & HELLO_SETTINGS_LOST))
        return FAIL(error, STATUS_BOARD, "the board's flash is damaged; upload again first");
    if (!settings_read_json(arena, root, blank, warnings, error))
        return false;
    if (!(connection->hello.flags & HELLO_SETTINGS_LOST))
        return true;
    PUSH(arena, *warnings,
         "the board's settings were damaged, so check any that the file leaves out");
    return gives_password(root, blank) ||
           FAIL(error, STATUS_PROJECT,
                "the board's settings are damaged, so the file must give the password, %s",
                settings_in_role(blank, KEY_HTTP_PASSWORD)->name);
}

// The JSON parser would silently end a text at its first zero byte.
static bool has_zero_byte(Bytes json) {
    while (json.size && !bytes_start_with(json, "\\u0000"))
        json = bytes_after(json, json.data[0] == '\\' ? 2 : 1);
    return json.size;
}

static const Json *parse_file(Arena *arena, const char *path, Bytes text, Error *error) {
    if (!has_zero_byte(text))
        return json_parse_object(arena, path, text, error);
    error_set(
        error, STATUS_PROJECT,
        "nothing was loaded from %s: text cannot hold \\u0000; give such a string in \"$bytes\"",
        path);
    return NULL;
}

// Another project's file may have been picked by mistake, so what it replaces is kept beside it.
static void keep_if_foreign(const Connection *connection, const char *path, const Json *root,
                            const Settings *old, Strings *warnings) {
    Arena *const arena = connection->arena;
    SettingsReport at_stake = {0};
    Error error;
    settings_erase(arena, old, &at_stake);
    if (!at_stake.losses.count ||
        strcmp(json_text(root, "$project", old->project), old->project) == 0)
        return;
    const char *const backup = settings_back_up(connection, path_folder(arena, path), old, &error);
    PUSH(arena, *warnings,
         backup ? arena_format(arena, "the settings as they were are saved in %s", backup)
                : arena_format(arena, "the settings as they were could not be saved: %s",
                               error.message));
}

bool settings_load(Connection *connection, const char *path, Bytes text, Strings *warnings,
                   Error *error) {
    Arena *const arena = connection->arena;
    const Json *const root = parse_file(arena, path, text, error);
    Settings settings;
    if (!root || !describe_from_names(connection, &settings, error))
        return false;
    if (!check_file(connection, root, &settings, warnings, error))
        return FAIL(error, error->status, "nothing was loaded from %s: %s", path, error->message);
    if (!settings_fetch(connection, &settings, error))
        return false;
    keep_if_foreign(connection, path, root, &settings, warnings);
    const bool had_password = settings_password(&settings).size;
    if (!settings_read_json(arena, root, &settings, &(Strings){0}, error))
        return false;
    if (had_password && !settings_password(&settings).size)
        PUSH(arena, *warnings, "the file's password is empty, so the website is now open to all");
    return transfer_part(connection, PART_SETTINGS,
                         (Bytes){settings.image, settings_size(&settings)}, &(Transfer){0},
                         error) &&
           commit_and_await(connection, 1U << PART_SETTINGS, error);
}
