// The life of a board whose firmware is built in: boot what is stored, roll back what fails, and
// otherwise await an upload. The firmware in its flash is the native build's, and is left alone.
#include "dsc/os/console.h"
#include "emulator/booting.h"
#include "emulator/power.h"
#include "ports/hosted/remote_io.h"
#include "ports/wasm/wasm.h"

enum { IDLE_US = 500000 };

typedef enum { STAGE_OFF, STAGE_RESET, STAGE_AWAITING_UPLOAD, STAGE_RUNNING } Stage;

static struct {
    Emulator *emulator;
    Stage stage;
    bool holds_reset;
    Error failure; // Why it switched itself off.
    Store store;
    LinkServer server; // While it awaits an upload.
    Arena arena;       // For one boot.
    Hosted *board;
    Buffer replies; // What the uploader has yet to read.
} life;

static void send_reply(void *context, Bytes frame) {
    (void)context;
    buffer_add_bytes(&life.replies, frame);
}

static Hosted *new_board(const Emulator *emulator) {
    life.arena = arena_like(emulator->arena);
    Hosted *const board = life.board = NEW(&life.arena, Hosted);
    board->arena = &life.arena;
    board->arguments = emulator->arguments.items;
    board->platform = NEW(&life.arena, Platform);
    board->log_flash = &emulator->log.flash;
    board->retained = emulator->retained;
    board->retained->tracks_outputs = true;
    return board;
}

static void free_board(void) {
    loop_release(life.board);
    arena_free(&life.arena);
    life.board = NULL;
}

void launch_prepare_switch_off(Emulator *emulator) {
    (void)emulator; // The firmware that does it is already here.
}

void launch_switch_off(Emulator *emulator) {
    remote_io_switch_off(new_board(emulator), emulator->board);
    free_board();
}

static void await_upload(bool is_damaged) {
    life.server = boot_await_upload(life.emulator, &life.store, is_damaged);
    life.server.hello.http_port = listening_port(life.emulator->listeners[SERVICE_HTTP]);
    life.server.hello.tcp_port = listening_port(life.emulator->listeners[SERVICE_TCP]);
    life.server.send = send_reply;
    life.stage = STAGE_AWAITING_UPLOAD;
}

static void after_firmware(Ending ending) {
    free_board();
    store_open(&life.store, life.store.flash);
    power_after_firmware(life.emulator, &life.store, ending);
    life.stage = ending == ENDED_BY_SIGNAL ? STAGE_OFF : STAGE_RESET;
    if (ending != ENDED_BY_REFUSAL)
        return;
    if (store_is_confirmed(&life.store))
        await_upload(store_find_damage(&life.store));
    else
        say(ROLLING_BACK_TEXT);
}

static void start_firmware(void) {
    Hosted *const board = new_board(life.emulator);
    const bool is_assembled = hosted_assemble(board, life.emulator->board, life.store.flash);
    board->link.send = send_reply;
    if (!is_assembled || !hosted_boot(board)) {
        after_firmware(ENDED_BY_REFUSAL);
        return;
    }
    board->platform->is_running = true;
    life.stage = STAGE_RUNNING;
}

static void boot(void) {
    const bool holds_reset = life.holds_reset;
    life.holds_reset = false;
    if (!boot_open_store(life.emulator, &life.store, holds_reset, &life.failure)) {
        life.stage = STAGE_OFF;
        return;
    }
    const bool is_damaged = store_find_damage(&life.store) & ~(1U << PART_FIRMWARE);
    if (!holds_reset && !is_damaged && life.store.active.parts[PART_PROGRAM].size)
        start_firmware();
    else if (store_is_confirmed(&life.store))
        await_upload(is_damaged);
}

// Carries out any reset or stop that has been asked for.
static void settle(void) {
    if (life.stage == STAGE_AWAITING_UPLOAD && life.server.wants_reset)
        life.stage = STAGE_RESET;
    if (life.stage == STAGE_RUNNING && life.board->is_ending) {
        hosted_shut_down(life.board);
        after_firmware(life.board->exit == FIRMWARE_STOPPED ? ENDED_BY_SIGNAL : ENDED_BY_RESET);
    }
    while (life.stage == STAGE_RESET)
        boot();
}

void bootloader_start(Emulator *emulator) {
    memset(&life, 0, sizeof life);
    life.emulator = emulator;
    life.holds_reset = emulator->options.holds_reset;
    life.replies.arena = emulator->arena;
    life.stage = STAGE_RESET;
    events_forget_stop();
    settle();
}

uint64_t bootloader_turn(uint64_t us) {
    settle();
    if (life.stage != STAGE_RUNNING)
        return life.stage == STAGE_OFF || !event_await(ANY_HANDLE, MIN(us, IDLE_US)) ? IDLE_US : 0;
    Hosted *const board = life.board;
    pace_catch_up(board); // Whatever the program switches now, the worker sends in this turn.
    const uint64_t to_worker = worker_turn(board->platform->worker);
    return board->is_ending ? 0 : loop_turn(board, MIN(us, to_worker));
}

bool bootloader_is_on(void) {
    return life.stage != STAGE_OFF && !events_ask_to_stop();
}

bool bootloader_stop(Error *error) {
    if (life.stage == STAGE_RUNNING) {
        pace_catch_up(life.board);
        end_firmware(life.board, FIRMWARE_STOPPED);
        settle();
    }
    life.stage = STAGE_OFF;
    *error = life.failure;
    return !life.failure.status;
}

static long write_link(Stream *stream, Bytes bytes, int timeout_ms) {
    (void)stream, (void)timeout_ms;
    settle();
    if (life.stage == STAGE_OFF)
        return STREAM_ENDED;
    if (life.stage == STAGE_AWAITING_UPLOAD) {
        link_server_receive(&life.server, bytes);
        return (long)bytes.size;
    }
    pace_catch_up(life.board);
    link_server_receive(&life.board->link, bytes);
    if (life.board->link.wants_reset)
        end_firmware(life.board, FIRMWARE_RESET);
    return (long)bytes.size;
}

// Every request is answered as it is written, so there is never anything to wait for.
static long read_link(Stream *stream, uint8_t *buffer, size_t room, int timeout_ms) {
    const size_t size = MIN(room, life.replies.size);
    (void)stream, (void)timeout_ms;
    if (!size)
        return life.stage == STAGE_OFF ? STREAM_ENDED : 0;
    memcpy(buffer, life.replies.data, size);
    memmove(life.replies.data, life.replies.data + size, life.replies.size -= size);
    return (long)size;
}

static Outcome close_link(Stream *stream) {
    (void)stream;
    life.replies.size = 0;
    return (Outcome){0};
}

Outcome bootloader_open_link(void *context, Stream **stream) {
    static Stream link = {read_link, write_link, close_link, {0}};
    (void)context;
    *stream = &link;
    return (Outcome){0};
}
