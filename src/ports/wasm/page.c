// The ways into a board that a web page hosts. A page cannot wait, so it asks for each turn.
// js/page.mjs is the other side. Whatever goes wrong is said on standard error.
#include "dsc/os/console.h"
#include "dsc/uploader/uploader.h"
#include "ports/wasm/wasm.h"

#define STATE_FOLDER "/board"

// The carrier of a page knows its two servers by these.
enum { WEBSITE_PORT = 80, PANEL_PORT = 81 };

WASM_EXPORT(page_board_upload) bool page_board_upload(const uint8_t *zip, size_t size);
// Returns the milliseconds until it next needs a turn, unless an event comes first.
WASM_EXPORT(page_board_turn) double page_board_turn(void);
WASM_EXPORT(page_board_stop) bool page_board_stop(void);

static jmp_buf exhausted;
static Arena arena = {.on_exhausted = &exhausted};
static Emulator emulator;
static bool is_open;

static void close_board(void) {
    emulator_close(&emulator);
    arena_free(&arena);
    is_open = false;
}

// Flash does not outlast the board, so each model can have a folder for its identity.
static bool open_board(const Board *model, Error *error) {
    EmulatorOptions options = {
        .board = model,
        .state = arena_format(&arena, STATE_FOLDER "/%s", model->name),
        .bind_address = LOOPBACK,
        .ports = {[SERVICE_HTTP] = WEBSITE_PORT, [SERVICE_TCP] = 0, [SERVICE_PANEL] = PANEL_PORT},
        .holds_reset = true};
    PUSH(&arena, options.arguments, "console=1");
    is_open = emulator_open(&emulator, &arena, &options, error) &&
              emulator_start_beside(&emulator, error);
    if (!is_open)
        close_board();
    return is_open;
}

static void report_settings(void *context, const UploadResult *result) {
    (void)context;
    EACH (const char *const, loss, result->settings.losses)
        say("warning: %s", *loss);
    EACH (const char *const, warning, result->settings.warnings)
        say("warning: %s", *warning);
}

static bool send_bundle(Arena *scratch, const Bundle *bundle, Error *error) {
    const UploadOptions options = {
        .keeps_firmware = true, .backup_folder = STATE_FOLDER, .settings_moved = report_settings};
    Connection connection = {.arena = scratch, .path = emulator.port};
    bootloader_open_link(NULL, &connection.stream);
    if (!connection_start(&connection, SILENCE_LIMIT_MS, error))
        return false;
    hello_count_built_in_firmware(&connection.hello);
    const bool sent = upload(&connection, bundle, &options, &(UploadResult){0}, error);
    connection_close(&connection);
    return sent;
}

static bool load(Arena *scratch, Bytes zip, Error *error) {
    Bundle bundle;
    if (!bundle_unpack(scratch, "the bundle", zip, &bundle, error))
        return false;
    if (is_open && emulator.board != bundle.board) {
        emulator_stop_beside(&emulator);
        close_board();
    }
    return (is_open || open_board(bundle.board, error)) && send_bundle(scratch, &bundle, error);
}

bool page_board_upload(const uint8_t *zip, size_t size) {
    if (setjmp(exhausted))
        require(false);
    Arena scratch = arena_like(&arena);
    Error error;
    const bool loaded = load(&scratch, (Bytes){zip, size}, &error);
    if (!loaded)
        say("error: %s", error.message);
    arena_free(&scratch);
    return loaded;
}

double page_board_turn(void) {
    if (setjmp(exhausted))
        require(false);
    return is_open ? (double)bootloader_turn(0) / US_PER_MS : WAIT_FOREVER;
}

bool page_board_stop(void) {
    if (setjmp(exhausted))
        require(false);
    if (!is_open)
        return true;
    const bool stopped = emulator_stop_beside(&emulator);
    close_board();
    return stopped;
}
