// Keeps the machine's clock level with the host's, which gives a program the pace of a real board.
#include "ports/posix/posix.h"
#include <stdlib.h>

enum {
    BUSY_NAP_US = 4000, // A program that never sleeps runs in bursts this far apart.
    LONGEST_NAP_US = 500000,
    LONGEST_LAG_US =
        10 * US_PER_SECOND, // Past this, as when the process was stopped, time is dropped.
    CLOCK_TOLERANCE_US = 250000,
    SHORTEST_LIFE_US = 300000,
};

// Following every wobble would let the seconds run backwards.
static void follow_host_clock(Posix *board) {
    const int64_t boot_utc_us =
        host_utc_us() + board->clock_offset_us - (int64_t)board->machine.now;
    if (llabs(boot_utc_us - board->machine.boot_utc_us) > CLOCK_TOLERANCE_US)
        board->machine.boot_utc_us = boot_utc_us;
}

static bool is_running(const Posix *board) {
    return !board->machine.paused && !board->machine.wants_restart && !board->is_ending;
}

void pace_catch_up(Posix *board) {
    Machine *const machine = &board->machine;
    const uint64_t now = host_monotonic_us();
    const uint64_t elapsed_ms = (now - board->noted_at) / US_PER_MS;
    if (!is_running(board) || now - board->epoch > machine->now + LONGEST_LAG_US)
        board->epoch = now - machine->now;
    board->noted_at += elapsed_ms * US_PER_MS;
    device_note_time(&board->device, (uint32_t)elapsed_ms);
    while (is_running(board) && machine->now < now - board->epoch) {
        const uint64_t next_byte = serial_deliver(board);
        machine_run(machine, MIN(now - board->epoch, next_byte));
    }
    if (is_running(board))
        follow_host_clock(board);
}

// A program that restarts as soon as it boots must still leave room for the upload that mends it.
static bool may_restart(const Posix *board, uint64_t booted_at) {
    const bool is_uploading = (board->store.receiving != PART_COUNT || board->store.staged_parts ||
                               board->device.is_held) &&
                              board->device.silent_ms < LINK_PATIENCE_SECONDS * 1000;
    return !is_uploading && host_monotonic_us() - booted_at >= SHORTEST_LIFE_US;
}

static uint64_t nap_length(Posix *board) {
    if (!is_running(board))
        return board->machine.wants_restart ? BUSY_NAP_US : LONGEST_NAP_US;
    const uint64_t next_byte = serial_deliver(board);
    const uint64_t due = machine_next_due(&board->machine);
    if (due <= board->machine.now)
        return BUSY_NAP_US;
    const uint64_t now = host_monotonic_us() - board->epoch;
    const uint64_t next = MAX(MIN(due, next_byte), now + US_PER_MS);
    return MIN(next - now, LONGEST_NAP_US);
}

static void on_alarm(int descriptor, short what, void *context) {
    (void)descriptor, (void)what, (void)context;
}

void pace_run(Posix *board) {
    const uint64_t booted_at = board->epoch = board->noted_at = host_monotonic_us();
    board->alarm = required(evtimer_new(board->events, on_alarm, NULL));
    board->clock_offset_us = boot_number(board, "clock-offset", 0);
    follow_host_clock(board);
    while (!board->is_ending) {
        pace_catch_up(board);
        const struct timeval nap = interval_of(nap_length(board));
        require(evtimer_add(board->alarm, &nap) == 0 &&
                event_base_loop(board->events, EVLOOP_ONCE) >= 0);
        if (board->machine.wants_restart && may_restart(board, booted_at))
            end_firmware(board, FIRMWARE_RESET);
    }
}
