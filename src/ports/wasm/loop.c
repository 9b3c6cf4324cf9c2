// The event loop of a board in WebAssembly, with its timers.
#include "ports/wasm/wasm.h"

enum { EVENTS_PER_TURN = 64 };

struct Timer {
    Timer *next;
    Callback *callback;
    void *context;
    uint64_t due, period; // NEVER while it is stopped, and 0 unless it repeats.
    bool is_spare;        // call_soon made it, and may use it again.
};

Timer *timer_new(Hosted *board, Callback *callback, void *context) {
    Timer *const timer = NEW(board->arena, Timer);
    *timer = (Timer){board->platform->timers, callback, context, NEVER, 0, false};
    return board->platform->timers = timer;
}

void timer_start(Timer *timer, uint64_t us) {
    timer->due = os_monotonic_us() + us;
}

void timer_stop(Timer *timer) {
    timer->due = NEVER;
}

bool timer_is_running(const Timer *timer) {
    return timer->due != NEVER;
}

void repeat_every(Hosted *board, uint64_t us, Callback *callback, void *context) {
    Timer *const timer = timer_new(board, callback, context);
    timer->period = us;
    timer_start(timer, us);
}

void call_soon(Hosted *board, Callback *callback, void *context) {
    Timer *timer = board->platform->timers;
    while (timer && (!timer->is_spare || timer_is_running(timer)))
        timer = timer->next;
    if (!timer)
        timer = timer_new(board, callback, context);
    *timer = (Timer){timer->next, callback, context, os_monotonic_us(), 0, true};
}

static Timer *earliest_timer(const Platform *platform) {
    Timer *earliest = platform->timers;
    for (Timer *timer = platform->timers; timer; timer = timer->next)
        if (timer->due <= earliest->due)
            earliest = timer;
    return earliest;
}

// Those that are started meanwhile wait for the next turn.
static void fire_timers(Hosted *board) {
    const uint64_t now = os_monotonic_us();
    for (Timer *timer = earliest_timer(board->platform);
         timer && timer->due <= now && !board->is_ending; timer = earliest_timer(board->platform)) {
        timer->due = timer->period ? now + timer->period : NEVER;
        timer->callback(timer->context);
    }
}

static uint64_t time_to_next_timer(const Platform *platform) {
    const Timer *const timer = earliest_timer(platform);
    const uint64_t now = os_monotonic_us();
    return timer ? timer->due - MIN(timer->due, now) : NEVER;
}

uint64_t loop_turn(Hosted *board, uint64_t us) {
    const bool has_newcomer = listeners_poll(board);
    worker_pass_news(board->platform->worker);
    const uint64_t nap = pace_before_wait(board);
    const uint64_t to_timer = time_to_next_timer(board->platform);
    const uint64_t spare = has_newcomer ? 0 : MIN(nap, to_timer);
    // Events that were waiting already must come before the timers that would give up on them.
    unsigned events = 0;
    while (events < EVENTS_PER_TURN && !board->is_ending &&
           event_await(ANY_HANDLE, events ? 0 : MIN(spare, us)))
        events++;
    fire_timers(board);
    pace_after_wait(board);
    return events ? 0 : spare;
}

void loop_release(Hosted *board) {
    hosted_release(board);
    receivers_free_all();
    EACH (const int, handle, board->platform->own_handles)
        listening_forget(*handle);
}

static bool refuse_ping(void *context, Ticket ticket, uint32_t address) {
    Hosted *const board = context;
    (void)ticket, (void)address;
    if (!board->platform->has_refused_ping)
        activity_fail(&board->activity, ACTIVITY_CONNECTION,
                      "this build of dsc cannot ping, so no ping is answered; use the native build "
                      "for Linux");
    board->platform->has_refused_ping = true;
    return false;
}

void platform_install(Hosted *board) {
    board->hal.ping = refuse_ping;
}

// loop_turn looks at `is_ending` after every callback.
void platform_interrupt(Hosted *board) {
    (void)board;
}

void platform_abort(void) {
    __builtin_trap();
}

// The link is inside the module, so only the panel and --no-usb pull its cable.
bool platform_has_usb_cable(const Hosted *board) {
    (void)board;
    return true;
}

uint32_t platform_address(void) {
    return carrier_own_address();
}

uint32_t platform_mask(uint32_t address) {
    return carrier_own_mask(address);
}
