// The rules for every kind of relay device: which ports are used, in what order they change, how
// failures are retried, and switching off. The board and the worker share only `Shared`.
#include "ports/hosted/io_mirror.h"
#include <stdarg.h>
#include <stdio.h>

enum {
    POLL_MS = 20,
    RETRY_MS = 500,
    TRY_LIMIT = 3,      // Failures in a row, after which the link counts as lost.
    GRACE_US = 3500000, // The first release's bootloader kills firmware that takes 5 s to stop.
    QUEUE_LIMIT = 64,
};

typedef enum { PHASE_WAITING, PHASE_DRIVING, PHASE_SWITCHING_OFF } Phase;

typedef struct {
    Phase phase;
    bool is_ending, is_lost, has_skipped;
    Outputs usable;  // Those in use, or until the device has answered, those that might be.
    Outputs wanted;  // As the program last set them.
    Outputs current; // What the device is being brought to now.
    // The states that come after it, so that a pulse shorter than a request still happens.
    Outputs queue[QUEUE_LIMIT];
    size_t queued;
    Outputs *may_be_on;
    IoNews news;
} Shared;

struct IoMirror {
    Worker *worker;
    Shared shared;
    bool has_ended;

    // The rest is the worker's own.
    const IoDriver *driver;
    const Board *board;
    IoDevice device;
    uint32_t counts[IO_POINT_KINDS];
    bool is_open, has_counts, is_announced;
    Outputs in_use, levels, unsure; // `levels` says nothing of those in `unsure`.
    uint32_t failures, failed_port;
    Error reported;
};

static Shared *lock(IoMirror *mirror) {
    worker_lock(mirror->worker);
    return &mirror->shared;
}

static void unlock(IoMirror *mirror) {
    worker_unlock(mirror->worker);
}

static Shared snapshot(IoMirror *mirror) {
    const Shared copy = *lock(mirror);
    unlock(mirror);
    return copy;
}

static PRINTF_LIKE(3, 4) void notify(IoMirror *mirror, bool is_failure, const char *format, ...) {
    IoNotice notice = {.is_failure = is_failure};
    va_list arguments;
    va_start(arguments, format);
    require(vsnprintf(notice.text, sizeof notice.text, format, arguments) >= 0);
    va_end(arguments);
    IoNews *const news = &lock(mirror)->news;
    news->notice_count = MIN(news->notice_count + 1, IO_NOTICE_LIMIT);
    news->notices[news->notice_count - 1] = notice;
    unlock(mirror);
    worker_announce(mirror->worker);
}

static void skip_to_latest(Shared *shared) {
    shared->current = shared->wanted;
    shared->queued = 0;
}

// Unless --io gives a number, as many points are used as both the device and the model have.
static bool count_kind(IoMirror *mirror, IoPoint kind) {
    const uint32_t given = mirror->device.target.counts[kind];
    uint32_t *const count = &mirror->counts[kind];
    *count = io_wanted_count(&mirror->device.target, mirror->board, kind);
    return mirror->driver->count(&mirror->device, kind, count) &&
           (given == IO_ANY_COUNT || *count == given ||
            FAIL(&mirror->device.error, STATUS_BOARD, "--io says %s=%u, but it has only %u",
                 io_point_names[kind], given, *count));
}

// Switching off asks for nothing that it does not need, so that it cannot fail over an input.
static bool count_kinds(IoMirror *mirror) {
    const bool drives_lines = mirror->driver->has_line_outputs;
    const bool needs_all = snapshot(mirror).phase != PHASE_SWITCHING_OFF;
    if (!count_kind(mirror, IO_RELAYS) ||
        ((needs_all || drives_lines) && !count_kind(mirror, IO_INPUTS)) ||
        (needs_all && !count_kind(mirror, IO_ANALOG)))
        return false;
    mirror->in_use =
        outputs_up_to(mirror->counts[IO_RELAYS], drives_lines ? mirror->counts[IO_INPUTS] : 0);
    return true;
}

static bool count_points(IoMirror *mirror) {
    if (mirror->driver->wired_outputs)
        mirror->in_use = mirror->driver->wired_outputs(&mirror->device);
    else if (!count_kinds(mirror))
        return false;
    mirror->unsure = mirror->in_use;
    Shared *const shared = lock(mirror);
    shared->usable = mirror->in_use;
    *shared->may_be_on &= mirror->in_use;
    // Pulses from while the link was down would now come at the wrong time.
    if (shared->is_lost)
        skip_to_latest(shared);
    unlock(mirror);
    return mirror->has_counts = true;
}

static bool read_kind(IoMirror *mirror, IoPoint kind, IoLevels *levels) {
    const uint32_t count = mirror->counts[kind];
    return !count || mirror->driver->read(&mirror->device, kind, count, levels);
}

// Reading relays back also finds a device that restarted, or switched one by itself.
static bool read_relays(IoMirror *mirror) {
    const Outputs relays = outputs_up_to(mirror->counts[IO_RELAYS], 0);
    IoLevels found = {0};
    if (!read_kind(mirror, IO_RELAYS, &found))
        return false;
    mirror->levels = (mirror->levels & ~relays) | (found.relays & relays);
    mirror->unsure &= ~relays;
    Outputs *const may_be_on = lock(mirror)->may_be_on;
    *may_be_on = (*may_be_on & ~relays) | (found.relays & relays);
    unlock(mirror);
    return true;
}

static bool read_inputs(IoMirror *mirror) {
    IoLevels levels = {0};
    if (!read_kind(mirror, IO_INPUTS, &levels) || !read_kind(mirror, IO_ANALOG, &levels))
        return false;
    Shared *const shared = lock(mirror);
    shared->news.levels = levels;
    memcpy(shared->news.counts, mirror->counts, sizeof mirror->counts);
    shared->is_lost = false;
    unlock(mirror);
    if (!mirror->is_announced && !mirror->driver->wired_outputs)
        notify(mirror, false, "is connected, with %u relays, %u inputs and %u analogue inputs",
               mirror->counts[IO_RELAYS], mirror->counts[IO_INPUTS], mirror->counts[IO_ANALOG]);
    mirror->is_announced = true;
    worker_announce(mirror->worker);
    return true;
}

// An output counts as on from before it is asked for until the device has said that it is off.
static bool write_port(IoMirror *mirror, uint32_t port, bool on) {
    const Outputs bit = output_of(port);
    Shared *const shared = lock(mirror);
    const bool is_too_late = on && shared->phase == PHASE_SWITCHING_OFF;
    if (on && !is_too_late)
        *shared->may_be_on |= bit;
    unlock(mirror);
    if (is_too_late)
        return true;
    mirror->unsure |= bit;
    if (!mirror->driver->write(&mirror->device, port, on)) {
        mirror->failed_port = port;
        return false;
    }
    mirror->unsure &= ~bit;
    mirror->levels = on ? mirror->levels | bit : mirror->levels & ~bit;
    *lock(mirror)->may_be_on &= on ? ~(Outputs)0 : ~bit;
    unlock(mirror);
    return true;
}

// The port that failed last comes last, so that one bad relay cannot keep the others on.
static bool write_ports(IoMirror *mirror, Outputs ports, bool on) {
    for (uint32_t i = 0; i < OUTPUTS_LAST_PORT; i++) {
        const uint32_t port = (mirror->failed_port + i) % OUTPUTS_LAST_PORT + 1;
        if (ports & output_of(port) && !write_port(mirror, port, on))
            return false;
    }
    return true;
}

// What goes off goes first, so that two relays that must never be on together are not.
static bool bring_to(IoMirror *mirror, Outputs state) {
    const Outputs wrong = ((mirror->levels ^ state) | mirror->unsure) & mirror->in_use;
    return write_ports(mirror, wrong & ~state, false) && write_ports(mirror, wrong & state, true);
}

static Outputs next_state(IoMirror *mirror) {
    Shared *const shared = lock(mirror);
    if (shared->queued) {
        shared->current = shared->queue[0];
        memmove(shared->queue, shared->queue + 1, --shared->queued * sizeof *shared->queue);
    }
    const Outputs state = shared->current;
    unlock(mirror);
    return state;
}

// States that are queued meanwhile wait for the next round, so that inputs are still read.
static bool send_changes(IoMirror *mirror, const Shared *orders) {
    bool sent = orders->phase == PHASE_WAITING || bring_to(mirror, orders->current);
    for (size_t i = 0; sent && i < orders->queued; i++)
        sent = bring_to(mirror, next_state(mirror));
    return sent;
}

static bool open_device(IoMirror *mirror) {
    return mirror->driver->open(&mirror->device) && (mirror->has_counts || count_points(mirror)) &&
           read_relays(mirror);
}

typedef enum { ROUND_FAILED, ROUND_DONE, ROUND_WAS_LAST } Round;

static Round serve_round(IoMirror *mirror) {
    mirror->is_open = mirror->is_open || open_device(mirror);
    const Shared orders = snapshot(mirror);
    if (!mirror->is_open || !send_changes(mirror, &orders) || !read_relays(mirror) ||
        (!orders.is_ending && !read_inputs(mirror)))
        return ROUND_FAILED;
    mirror->failures = 0;
    mirror->reported = (Error){0};
    return orders.is_ending && (orders.phase != PHASE_SWITCHING_OFF || !mirror->levels)
               ? ROUND_WAS_LAST
               : ROUND_DONE;
}

static void lose_link(IoMirror *mirror) {
    const Error *const error = &mirror->device.error;
    mirror->has_counts = mirror->is_announced = false;
    mirror->levels = 0;
    lock(mirror)->is_lost = true;
    unlock(mirror);
    if (strcmp(error->message, mirror->reported.message) != 0)
        notify(mirror, true, "%s", error->message);
    mirror->reported = *error;
}

static bool is_worth_retrying(IoMirror *mirror) {
    const Shared *const shared = lock(mirror);
    const bool is_worth = shared->phase == PHASE_SWITCHING_OFF
                              ? *shared->may_be_on != 0
                              : !shared->is_ending || mirror->has_counts;
    unlock(mirror);
    return is_worth;
}

// Each try opens the device afresh, so that a late reply cannot be taken for the next one.
static int serve(void *context) {
    IoMirror *const mirror = context;
    const Round round = serve_round(mirror);
    if (round == ROUND_DONE)
        return POLL_MS;
    mirror->driver->close(&mirror->device);
    mirror->is_open = false;
    if (round == ROUND_FAILED && ++mirror->failures >= TRY_LIMIT)
        lose_link(mirror);
    if (round == ROUND_WAS_LAST || !is_worth_retrying(mirror))
        return WORKER_DONE;
    if (mirror->failures < TRY_LIMIT)
        return 0;
    return snapshot(mirror).is_ending ? POLL_MS : RETRY_MS;
}

IoMirror *mirror_start(Hosted *host, const IoTarget *target, const Board *board,
                       Outputs *may_be_on) {
    IoMirror *const mirror = NEW(host->arena, IoMirror);
    *mirror = (IoMirror){.worker = worker_new(host, serve, mirror),
                         .shared.usable = io_wanted_outputs(target, board),
                         .driver = io_driver_for(target->kind),
                         .board = board,
                         .device = {.target = *target, .host = host, .descriptor = -1}};
    mirror->shared.may_be_on = may_be_on;
    if (mirror->driver->wired_outputs)
        mirror->shared.usable = mirror->driver->wired_outputs(&mirror->device);
    worker_start(mirror->worker);
    return mirror;
}

void mirror_on_news(IoMirror *mirror, Callback *callback, void *context) {
    worker_on_news(mirror->worker, callback, context);
}

IoNews mirror_take_news(IoMirror *mirror, int timeout_ms) {
    worker_await_news(mirror->worker, timeout_ms);
    const IoNews news = lock(mirror)->news;
    mirror->shared.news.notice_count = 0;
    unlock(mirror);
    return news;
}

// Returns false if a state had to make way for the new one.
static bool enqueue(Shared *shared) {
    const bool has_room = shared->queued < QUEUE_LIMIT;
    shared->queued += has_room;
    shared->queue[shared->queued - 1] = shared->wanted;
    return has_room;
}

void mirror_set(IoMirror *mirror, uint32_t port, bool on) {
    Shared *const shared = lock(mirror);
    const Outputs before = shared->wanted;
    shared->wanted = on ? before | output_of(port) : before & ~output_of(port);
    const bool is_change = ((shared->wanted ^ before) & shared->usable) != 0;
    // Outputs are left alone just after a boot. A pulse that ends in that time would be missed, so
    // switching anything off starts the driving early.
    if (is_change && !on)
        shared->phase = PHASE_DRIVING;
    const bool is_sent = shared->phase == PHASE_DRIVING && !shared->is_lost;
    if (!is_sent)
        skip_to_latest(shared);
    const bool starts_skipping = is_sent && is_change && !enqueue(shared) && !shared->has_skipped;
    shared->has_skipped |= starts_skipping;
    unlock(mirror);
    if (is_sent && is_change)
        worker_wake(mirror->worker);
    if (starts_skipping)
        notify(mirror, false,
               "cannot switch as fast as the program does, so some changes are skipped");
}

void mirror_drive(IoMirror *mirror) {
    lock(mirror)->phase = PHASE_DRIVING;
    unlock(mirror);
}

void mirror_begin_finish(IoMirror *mirror, bool switches_off) {
    Shared *const shared = lock(mirror);
    shared->is_ending = true;
    if (switches_off) {
        shared->phase = PHASE_SWITCHING_OFF;
        shared->wanted = 0;
        skip_to_latest(shared);
    }
    unlock(mirror);
    worker_wake(mirror->worker);
}

Outputs mirror_await_finish(IoMirror *mirror) {
    mirror->has_ended = worker_await_end(mirror->worker, GRACE_US);
    const Outputs left = *lock(mirror)->may_be_on;
    unlock(mirror);
    return left;
}

bool mirror_has_ended(const IoMirror *mirror) {
    return mirror->has_ended;
}
