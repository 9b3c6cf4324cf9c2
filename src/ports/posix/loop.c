// The event loop of the native firmware, with its timers and signals.
#include "os/posix/descriptors.h"
#include "ports/posix/gpio.h"
#include "ports/posix/posix.h"
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

// Any event that leads to a Callback.
struct Timer {
    struct event *event;
    Callback *callback;
    void *context;
};

static struct timeval interval_of(uint64_t us) {
    return (struct timeval){(time_t)(us / US_PER_SECOND), (suseconds_t)(us % US_PER_SECOND)};
}

static void on_event(int descriptor, short what, void *context) {
    const Timer *const timer = context;
    (void)descriptor, (void)what;
    timer->callback(timer->context);
}

static Timer *new_event(Hosted *board, int descriptor, short what, Callback *callback,
                        void *context) {
    Timer *const timer = NEW(board->arena, Timer);
    *timer =
        (Timer){required(event_new(board->platform->events, descriptor, what, on_event, timer)),
                callback, context};
    return timer;
}

Timer *timer_new(Hosted *board, Callback *callback, void *context) {
    return new_event(board, -1, 0, callback, context);
}

void timer_start(Timer *timer, uint64_t us) {
    const struct timeval interval = interval_of(us);
    require(event_add(timer->event, &interval) == 0);
}

void timer_stop(Timer *timer) {
    require(event_del(timer->event) == 0);
}

bool timer_is_running(const Timer *timer) {
    return evtimer_pending(timer->event, NULL);
}

void repeat_every(Hosted *board, uint64_t us, Callback *callback, void *context) {
    timer_start(new_event(board, -1, EV_PERSIST, callback, context), us);
}

static void on_soon(int descriptor, short what, void *timer) {
    on_event(descriptor, what, timer);
    free(timer);
}

void call_soon(Hosted *board, Callback *callback, void *context) {
    Timer *const timer = required(malloc(sizeof *timer));
    *timer = (Timer){NULL, callback, context};
    require(event_base_once(board->platform->events, -1, EV_TIMEOUT, on_soon, timer, NULL) == 0);
}

struct event *watch_descriptor(Hosted *board, int descriptor, Callback *callback, void *context) {
    struct event *const event =
        new_event(board, descriptor, EV_READ | EV_PERSIST, callback, context)->event;
    require(event_add(event, NULL) == 0);
    return event;
}

static void on_signal(int number, short what, void *board) {
    (void)number, (void)what;
    end_firmware(board, FIRMWARE_STOPPED);
}

void loop_open(Hosted *board) {
    struct event_config *const config = required(event_config_new());
    require(event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER) == 0);
    board->platform->events = required(event_base_new_with_config(config));
    event_config_free(config);
    for (int number = 1; number < NSIG; number++)
        if (signal_stops_board(number))
            require(
                event_add(required(evsignal_new(board->platform->events, number, on_signal, board)),
                          NULL) == 0);
    sigset_t none;
    require(signal(SIGPIPE, SIG_IGN) != SIG_ERR && sigemptyset(&none) == 0 &&
            sigprocmask(SIG_SETMASK, &none, NULL) == 0);
}

// The alarm only has to end the wait.
static void on_alarm(void *context) {
    (void)context;
}

void loop_run(Hosted *board) {
    Timer *const alarm = timer_new(board, on_alarm, NULL);
    while (!board->is_ending) {
        timer_start(alarm, pace_before_wait(board));
        require(event_base_loop(board->platform->events, EVLOOP_ONCE) >= 0);
        pace_after_wait(board);
    }
}

void platform_install(Hosted *board) {
    ping_install(board);
    usb_port_start(board);
    gpio_sensors_start(board);
    gpio_inputs_start(board);
}

void platform_interrupt(Hosted *board) {
    event_base_loopbreak(board->platform->events);
}

void platform_abort(void) {
    _exit(EXIT_FAILURE);
}

const char *platform_write_trace(int handle, Bytes text) {
    return descriptor_write(handle, text) ? NULL : strerror(errno);
}
