// `dsc run` on the emulator, which runs beside this process while it uploads and watches the
// project.
#include "cli/compiling.h"
#include "cli/emulating.h"
#include "cli/uploading.h"
#include "dsc/project/watch.h"
#include "dsc/tools/finder.h"

enum { WATCH_MS = 200 };

static bool send_bundle(Invocation *call, Connection *connection, const Bundle *bundle,
                        const char *folder, bool *has_changed) {
    if (emulator_has_built_in_firmware)
        hello_count_built_in_firmware(&connection->hello);
    const UploadOutcome outcome = upload_as_asked(call, connection, bundle, folder, false);
    call->error = outcome.error;
    *has_changed = outcome.result.changed != 0;
    return call->error.status == STATUS_OK;
}

static bool send_first(Invocation *call, const Emulator *emulator, const Bundle *bundle,
                       const char *folder) {
    Connection connection;
    if (!connection_open(&connection, call->arena, emulator->port, &call->error))
        return false;
    const bool sent = send_bundle(call, &connection, bundle, folder, &(bool){false});
    connection_close(&connection);
    return sent;
}

// --erase is for the first upload. Later ones keep what has been set since.
static Invocation without_erasing(const Invocation *original, Arena *arena) {
    Invocation call = {
        .arena = arena, .command = original->command, .operands = original->operands};
    EACH (const FlagUse, use, original->flags)
        if (strcmp(use->flag->name, "--erase") != 0)
            PUSH(arena, call.flags, *use);
    return call;
}

// After a failure the board keeps what it has, and the next change is tried afresh.
static void rebuild(Invocation *call, Connection *connection, const Board *board) {
    Bundle bundle;
    const char *folder = NULL;
    bool has_changed = false;
    if (!obtain_bundle(call, board, &bundle, &folder) ||
        !send_bundle(call, connection, &bundle, folder, &has_changed))
        say("%s%sthe board keeps the program that it had", call->error.message,
            *call->error.message ? "; " : "");
    else if (!has_changed)
        say("the project builds, and the board is already up to date");
}

// Returns false if the board cannot be reached, as while another command has its port.
static bool reload(const Invocation *original, const Emulator *emulator, bool is_retry) {
    Arena arena = arena_like(original->arena);
    Invocation call = without_erasing(original, &arena);
    Connection connection;
    const bool is_reached = connection_open(&connection, &arena, emulator->port, &call.error);
    if (is_reached) {
        rebuild(&call, &connection, emulator->board);
        connection_close(&connection);
    } else if (!is_retry) {
        say("%s; the change will be uploaded as soon as it can be", call.error.message);
    }
    arena_free(&arena);
    return is_reached;
}

static void attend(const Invocation *call, const Emulator *emulator, Watch *watch) {
    const bool watches = flag_given(call, "--watch");
    for (bool is_overdue = false; emulator_goes_on(emulator, watches ? WATCH_MS : WAIT_FOREVER);)
        if (watches && (watch_sees_change(watch) || is_overdue))
            is_overdue = !reload(call, emulator, is_overdue);
}

static bool run_on(Invocation *call, Emulator *emulator, const Bundle *bundle, const char *folder,
                   Watch *watch) {
    if (!emulator_start_beside(emulator, &call->error))
        return false;
    const bool sent = send_first(call, emulator, bundle, folder);
    if (sent)
        attend(call, emulator, watch);
    const bool stopped = emulator_stop_beside(emulator);
    return sent && (stopped || fail_quietly(call, STATUS_BOARD));
}

// A board that has its firmware built in takes every upload as if with --no-firmware.
static bool choose_firmware(Invocation *call) {
    if (!emulator_has_built_in_firmware)
        return true;
    for (const Flag *flag = upload_flags; flag->name; flag++)
        if (strcmp(flag->name, "--no-firmware") == 0)
            PUSH(call->arena, call->flags, ((FlagUse){flag, ""}));
    return !flag_given(call, "--firmware") ||
           FAIL(&call->error, STATUS_USAGE,
                "this build of dsc runs only its own firmware: leave out --firmware, or use the "
                "native build for Linux");
}

bool run_emulated(Invocation *call) {
    // It starts before the build, so that an edit during the build is not missed.
    Watch watch =
        flag_given(call, "--watch") ? watch_start(call->arena, operand(call, 0)) : (Watch){0};
    const char *folder = NULL;
    EmulatorOptions options;
    Emulator emulator;
    Bundle bundle;
    if (!choose_firmware(call) || !emulator_options_from_flags(call, &options) ||
        !obtain_bundle(call, NULL, &bundle, &folder))
        return false;
    options.board = bundle.board;
    // The program that the state folder holds is out of date, and must not switch anything first.
    options.holds_reset = true;
    if (!options.state)
        options.state =
            arena_format(call->arena, "%s/%s-%s.state", folder, bundle.name, bundle.board->name);
    if (options.ports[SERVICE_PANEL] == NO_PORT && os_is_terminal(STANDARD_ERROR))
        options.ports[SERVICE_PANEL] = 0;
    PUSH(call->arena, options.arguments, "console=1");
    const bool ran = emulator_open(&emulator, call->arena, &options, &call->error) &&
                     run_on(call, &emulator, &bundle, folder, &watch);
    emulator_close(&emulator);
    return ran;
}
