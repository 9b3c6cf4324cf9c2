// Decides what an upload does with a board's settings, and backs them up before any are lost.
#include "uploader/board_settings.h"

static bool has_names(const Connection *connection) {
    return connection->hello.parts[PART_SYMBOLS].size >= SYMBOLS_HEADER_SIZE;
}

static Settings settings_of_bundle(Arena *arena, const Bundle *bundle) {
    Program program;
    if (program_open(&program, bundle->program))
        program = (Program){0};
    return settings_of_program(arena, &bundle->debug, &program);
}

// The start of the board's symbols holds the layout of its settings and the name of its project.
static bool read_heading(Connection *connection, Bytes *heading, Error *error) {
    return connection_read(connection, PART_SYMBOLS, 0,
                           MIN(connection->hello.parts[PART_SYMBOLS].size, LINK_CHUNK), heading,
                           error);
}

// Whether the new program has a password wherever the old one had, given the same layout.
static bool keeps_password(const Settings *old, const Settings *next) {
    const Binding before = old->roles[KEY_HTTP_PASSWORD];
    const Binding after = next->roles[KEY_HTTP_PASSWORD];
    const VariableInfo *const was = settings_in_role(old, KEY_HTTP_PASSWORD);
    const VariableInfo *const is = settings_in_role(next, KEY_HTTP_PASSWORD);
    if (before.key == KEY_OBJECT || next->unsaved_password.size)
        return true;
    return before.kind == BOUND_STRING && after.kind == BOUND_STRING &&
           (was && is ? was->address == is->address : was == is);
}

// A board that keeps no names can keep its settings only for the same program. For any other,
// check_nameless_settings has made sure that there are none to lose.
static bool keep_nameless(const Connection *connection, const Bundle *bundle, bool *must_move,
                          Error *error) {
    *must_move = !part_id_equal(part_id_of(bundle->program), connection->hello.parts[PART_PROGRAM]);
    return *must_move || !(connection->hello.flags & HELLO_SETTINGS_LOST) ||
           FAIL(error, STATUS_BOARD, "the board's settings are damaged; --erase clears them");
}

bool settings_must_move(Connection *connection, const Bundle *bundle, const UploadOptions *options,
                        bool *must_move, Error *error) {
    const Settings next = settings_of_bundle(connection->arena, bundle);
    Settings old;
    Bytes heading;
    *must_move = true;
    if (options->erases_settings)
        return true;
    if (!connection->limits[PART_SYMBOLS])
        return keep_nameless(connection, bundle, must_move, error);
    if (!has_names(connection) || connection->hello.flags & (HELLO_DAMAGED | HELLO_SETTINGS_LOST))
        return true;
    if (!read_heading(connection, &heading, error) ||
        !settings_describe(connection, &bundle->debug, &old, error))
        return false;
    const char *const project = symbols_project(connection->arena, heading);
    const bool is_same_project = project && strcmp(project, next.project) == 0;
    *must_move = !digest_equal(symbols_layout(heading.data), settings_layout(&bundle->debug)) ||
                 (next.variables.count && !is_same_project) || !keeps_password(&old, &next);
    return true;
}

// If the board's symbols are damaged, the bundle's will do as long as the layout is the same.
static bool read_old_names(Connection *connection, const Bundle *bundle, DebugInfo *old,
                           Error *error) {
    Error unread;
    Bytes heading;
    if (connection_read_symbols(connection, old, error))
        return true;
    *old = bundle->debug;
    return connection->hello.flags & HELLO_DAMAGED && read_heading(connection, &heading, &unread) &&
           digest_equal(symbols_layout(heading.data), settings_layout(old));
}

static bool back_up_or_stop(const Connection *connection, const char *folder, const Settings *old,
                            const char **written, Error *error) {
    *written = settings_back_up(connection, folder, old, error);
    return *written ||
           FAIL(error, STATUS_PROJECT,
                "settings would be lost, and their backup failed, so the board was left as it "
                "was: %s; choose another folder for %s with --backup",
                error->message, connection->path);
}

// An empty password cannot be trusted after damage that may have hidden it.
static bool check_after_damage(const Connection *connection, const Settings *next,
                               SettingsReport *report, Error *error) {
    const bool are_lost = connection->hello.flags & HELLO_SETTINGS_LOST;
    const bool is_in_doubt =
        are_lost || (connection->hello.flags & HELLO_DAMAGED && report->losses.count);
    if (is_in_doubt && settings_in_role(next, KEY_HTTP_PASSWORD) && !settings_password(next).size)
        return FAIL(error, STATUS_BOARD,
                    "the board's flash is damaged, and its website would be left with no password, "
                    "so nothing was changed; %s, or start afresh with --erase",
                    are_lost ? "restore the settings with `dsc config load`"
                             : "first upload the program that it had");
    if (are_lost)
        PUSH(connection->arena, report->losses,
             "the board's settings were damaged, so some may be wrong or out of date");
    return true;
}

static bool carry_or_erase(Connection *connection, const UploadOptions *options,
                           const Settings *old, const Settings *next, SettingsReport *report,
                           Error *error) {
    if (!options->erases_settings)
        return settings_carry(connection->arena, old, next, report, error) &&
               check_after_damage(connection, next, report, error);
    settings_erase(connection->arena, old, report);
    if (settings_password(old).size && !settings_password(next).size)
        PUSH(connection->arena, report->warnings,
             "the website is open to all until you or the program give it a password again");
    return true;
}

static bool fill_from_board(Connection *connection, const Bundle *bundle,
                            const UploadOptions *options, const Settings *next,
                            UploadResult *result, Error *error) {
    SettingsReport report = {0};
    DebugInfo names;
    Settings old;
    if (!read_old_names(connection, bundle, &names, error)) {
        if (!options->erases_settings)
            return FAIL(error, STATUS_BOARD,
                        "%s, so its settings cannot be carried over; upload the program that it "
                        "had, or clear them with --erase",
                        error->message);
        PUSH(connection->arena, result->settings.warnings,
             arena_format(connection->arena, "%s, so its settings are erased with no backup",
                          error->message));
        return true;
    }
    if (!settings_describe(connection, &names, &old, error) ||
        !settings_fetch(connection, &old, error) ||
        !carry_or_erase(connection, options, &old, next, &report, error) ||
        (report.losses.count &&
         !back_up_or_stop(connection, options->backup_folder, &old, &result->backup, error)))
        return false;
    result->settings = report;
    return true;
}

bool settings_move(Connection *connection, const Bundle *bundle, const UploadOptions *options,
                   UploadResult *result, Bytes *part, Error *error) {
    const Settings next = settings_of_bundle(connection->arena, bundle);
    if (has_names(connection) &&
        !fill_from_board(connection, bundle, options, &next, result, error))
        return false;
    *part = (Bytes){next.image, settings_size(&next)};
    while (part->size && !part->data[part->size - 1])
        part->size--;
    return true;
}
