// Keeps the machine's clock level with the host's, which gives a program the pace of a real board.
#include "dsc/os/console.h"
#include "ports/hosted/hosted.h"
#include <stdlib.h>

enum {
    BUSY_NAP_US = 4000, // A program that never sleeps runs in bursts this far apart.
    LONGEST_NAP_US = 500000,
    LONGEST_LAG_US = 10 * US_PER_SECOND, // A shorter delay is made up for, tick by tick.
    CLOCK_TOLERANCE_US = 250000,
    SHORTEST_LIFE_US = 300000,
};

// A small difference from the computer's time of day is not corrected, since the seconds could then
// run backwards.
static void follow_host_clock(Hosted *board) {
    const int64_t boot_utc_us = os_utc_us() + board->clock_offset_us - (int64_t)board->machine.now;
    if (llabs(boot_utc_us - board->machine.boot_utc_us) > CLOCK_TOLERANCE_US)
        board->machine.boot_utc_us = boot_utc_us;
}

static bool is_running(const Hosted *board) {
    return !board->machine.paused && !board->machine.wants_restart && !board->is_ending;
}

// Relays stay as they are while the program cannot run, so that time counts towards their pulses.
// Only a debugger stops the clock, or every step would find all the timers due.
static void pass_lost_time(Hosted *board, uint64_t now) {
    Machine *const machine = &board->machine;
    const uint64_t due = now - board->epoch;
    if (board->device.is_held) {
        machine_skip_to(machine, due);
    } else if (!is_running(board)) {
        board->epoch = now - machine->now;
    } else if (due > machine->now + LONGEST_LAG_US) {
        say("the program could not run for %llu s, because this computer was asleep or busy "
            "or the process was stopped; overdue sleeps end now, and missed ticks are skipped",
            (unsigned long long)((due - machine->now) / US_PER_SECOND));
        machine_skip_to(machine, due);
    }
}

// Hands over the bytes and edges whose time has come, and returns when the next is due, or NEVER.
static uint64_t deliver_arrivals(Hosted *board) {
    const uint64_t next_byte = serial_deliver(board);
    const uint64_t next_edge = board->deliver_edges ? board->deliver_edges(board) : NEVER;
    return MIN(next_byte, next_edge);
}

void pace_catch_up(Hosted *board) {
    Machine *const machine = &board->machine;
    const uint64_t now = os_monotonic_us();
    const uint64_t elapsed_ms = (now - board->noted_at) / US_PER_MS;
    pass_lost_time(board, now);
    board->noted_at += elapsed_ms * US_PER_MS;
    device_note_time(&board->device, (uint32_t)MIN(elapsed_ms, INT32_MAX));
    while (is_running(board) && machine->now < now - board->epoch) {
        const uint64_t next_arrival = deliver_arrivals(board);
        machine_run(machine, MIN(now - board->epoch, next_arrival));
    }
    if (is_running(board))
        follow_host_clock(board);
}

// A program that restarts as soon as it boots must still leave room for the upload that mends it.
static bool may_restart(const Hosted *board) {
    const bool is_uploading = (board->store.receiving != PART_COUNT || board->store.staged_parts ||
                               board->device.is_held) &&
                              board->device.silent_ms < LINK_PATIENCE_SECONDS * 1000;
    return !is_uploading && os_monotonic_us() - board->booted_at >= SHORTEST_LIFE_US;
}

static uint64_t nap_length(Hosted *board) {
    if (!is_running(board))
        return board->machine.wants_restart ? BUSY_NAP_US : LONGEST_NAP_US;
    const uint64_t next_arrival = deliver_arrivals(board);
    const uint64_t due = machine_next_due(&board->machine);
    if (due <= board->machine.now)
        return BUSY_NAP_US;
    const uint64_t now = os_monotonic_us() - board->epoch;
    const uint64_t next = MAX(MIN(due, next_arrival), now + US_PER_MS);
    return MIN(next - now, LONGEST_NAP_US);
}

void pace_start(Hosted *board) {
    board->booted_at = board->epoch = board->noted_at = os_monotonic_us();
    board->clock_offset_us = boot_number(board, "clock-offset", 0);
    follow_host_clock(board);
}

uint64_t pace_before_wait(Hosted *board) {
    pace_catch_up(board);
    return nap_length(board);
}

void pace_after_wait(Hosted *board) {
    if (board->machine.wants_restart && may_restart(board))
        end_firmware(board, FIRMWARE_RESET);
}
