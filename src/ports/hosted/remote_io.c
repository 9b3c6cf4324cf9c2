// Connects the board's ports to the real device that --io names.
#include "ports/hosted/remote_io.h"
#include "dsc/os/console.h"
#include "ports/hosted/io_mirror.h"

enum {
    FIRST_READING_MS = 1000,
    SETTLING_US = 200000, // For the program to restore its relays, so that they do not blink.
    LONGEST_SETTLING_US = 3000000, // By the host's clock, for a program that is stopped at once.
};

struct RemoteIo {
    const char *name;
    IoMirror *mirror;
    uint64_t started_at;
};

static IoNews take_news(Hosted *board, int timeout_ms) {
    const char *const name = board->io->name;
    const IoNews news = mirror_take_news(board->io->mirror, timeout_ms);
    for (const IoNotice *notice = news.notices; notice < news.notices + news.notice_count;
         notice++) {
        if (notice->is_failure) {
            activity_fail(&board->activity, ACTIVITY_CONNECTION, "no link to %s: %s; trying again",
                          name, notice->text);
        } else {
            activity_note(&board->activity, ACTIVITY_CONNECTION, "%s %s", name, notice->text);
            say("%s %s", name, notice->text);
        }
    }
    return news;
}

static void take_readings(Hosted *board, int timeout_ms) {
    const IoNews news = take_news(board, timeout_ms);
    for (uint32_t i = 0; i < news.counts[IO_INPUTS]; i++)
        world_set_input(board, PORT_FIRST_LINE + i, news.levels.lines >> i & 1);
    for (uint32_t i = 0; i < news.counts[IO_ANALOG]; i++)
        world_set_analog(board, i + 1, news.levels.analog[i]);
}

static void on_news(void *context) {
    Hosted *const board = context;
    pace_catch_up(board);
    if (board->machine.now >= SETTLING_US ||
        os_monotonic_us() - board->io->started_at >= LONGEST_SETTLING_US)
        mirror_drive(board->io->mirror);
    take_readings(board, 0);
}

// An older bootloader lets through settings that this firmware refuses.
static bool start_mirror(Hosted *board, const Board *model) {
    const char *const name = boot_argument(board, "io", 0);
    IoTarget target;
    Error error;
    if (!name)
        return false;
    if (!io_target_parse(name, &target, &error)) {
        activity_fail(&board->activity, ACTIVITY_CONNECTION, "no real relay is driven: %s",
                      error.message);
        return false;
    }
    board->io = NEW(board->arena, RemoteIo);
    *board->io = (RemoteIo){name, mirror_start(board, &target, model, &board->retained->outputs_on),
                            os_monotonic_us()};
    return true;
}

// The first reading comes before the program starts, so that an input that is already on does not
// seem to have just changed.
void remote_io_start(Hosted *board) {
    if (!start_mirror(board, board->machine.board))
        return;
    mirror_on_news(board->io->mirror, on_news, board);
    take_readings(board, FIRST_READING_MS);
}

void remote_io_output(Hosted *board, uint32_t port, bool on) {
    if (board->io && port >= 1 && port <= OUTPUTS_LAST_PORT)
        mirror_set(board->io->mirror, port, on);
}

static void switch_off(Hosted *board) {
    mirror_begin_finish(board->io->mirror, true);
    const Outputs left = mirror_await_finish(board->io->mirror);
    take_news(board, 0);
    board->retained->has_tried_switching_off = true;
    if (left)
        say("warning: %s may still be on, since %s did not confirm switching off",
            outputs_text(board->arena, left), board->io->name);
}

// Switching off drops the relays, as on a real board. After a reset the next boot takes them over.
void remote_io_begin_finish(Hosted *board) {
    if (!board->io)
        return;
    const bool switches_off = board->exit == FIRMWARE_STOPPED;
    // A program that restarts as soon as it boots would otherwise never take them over.
    if (!switches_off && board->machine.wants_restart)
        mirror_drive(board->io->mirror);
    mirror_begin_finish(board->io->mirror, switches_off);
}

void remote_io_finish(Hosted *board) {
    remote_io_begin_finish(board);
    if (board->io && board->exit == FIRMWARE_STOPPED)
        switch_off(board);
    else if (board->io)
        mirror_await_finish(board->io->mirror);
}

void remote_io_switch_off(Hosted *board, const Board *model) {
    if (start_mirror(board, model))
        switch_off(board);
}

bool remote_io_is_busy(const Hosted *board) {
    return board->io && !mirror_has_ended(board->io->mirror);
}
