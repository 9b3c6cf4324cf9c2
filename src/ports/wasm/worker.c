// A worker without a thread. Its pieces run between the board's turns, and whenever one has to wait
// for its device, the board gets turns from inside that wait.
#include "ports/wasm/wasm.h"

struct Worker {
    Hosted *board;
    WorkerStep *step;
    Callback *on_news;
    void *context, *news_context;
    uint64_t due;         // NEVER before it starts, and once it is done.
    uint64_t gives_up_at; // NEVER until the board is waiting for its end.
    bool is_woken, has_news;
};

static Worker *at_work; // The one whose piece is running.

Worker *worker_new(Hosted *board, WorkerStep *step, void *context) {
    Worker *const worker = NEW(board->arena, Worker);
    *worker = (Worker){
        .board = board, .step = step, .context = context, .due = NEVER, .gives_up_at = NEVER};
    return board->platform->worker = worker;
}

void worker_start(Worker *worker) {
    worker->due = 0;
}

// The board runs only while the worker waits, which it never does with the lock.
void worker_lock(Worker *worker) {
    (void)worker;
}

void worker_unlock(Worker *worker) {
    (void)worker;
}

void worker_wake(Worker *worker) {
    worker->is_woken = true;
}

void worker_announce(Worker *worker) {
    worker->has_news = true;
}

void worker_on_news(Worker *worker, Callback *callback, void *context) {
    worker->on_news = callback;
    worker->news_context = context;
}

void worker_pass_news(Worker *worker) {
    if (worker && worker->has_news && worker->on_news)
        worker->on_news(worker->news_context);
}

uint64_t worker_turn(Worker *worker) {
    if (!worker || worker->due == NEVER)
        return NEVER;
    const uint64_t now = os_monotonic_us();
    if (!worker->is_woken && now < worker->due)
        return worker->due - now;
    worker->is_woken = false;
    at_work = worker;
    const int wait_ms = worker->step(worker->context);
    at_work = NULL;
    worker->due =
        wait_ms == WORKER_DONE ? NEVER : os_monotonic_us() + (uint64_t)wait_ms * US_PER_MS;
    return 0;
}

// A stop must reach the worker in the middle of its piece, so that it switches nothing more on.
bool worker_idle(int handle, uint64_t deadline) {
    Hosted *const board = at_work->board;
    const uint64_t now = os_monotonic_us();
    const uint64_t end = MIN(deadline, at_work->gives_up_at);
    if (now >= end) // The answer may have come while this thread could not look.
        return event_await(handle, 0);
    if (!board->platform->is_running || board->is_ending) {
        event_await(handle, end - now);
        return true;
    }
    loop_turn(board, end - now);
    if (events_ask_to_stop())
        end_firmware(board, FIRMWARE_STOPPED);
    if (board->is_ending)
        remote_io_begin_finish(board);
    return true;
}

// Runs the worker alone for a while. Returns false once it is done, or the time has come.
static bool work_until(Worker *worker, uint64_t deadline) {
    const uint64_t now = os_monotonic_us();
    if (now >= deadline || worker->due == NEVER)
        return false;
    const uint64_t idle_us = worker_turn(worker);
    if (idle_us)
        os_sleep_ms((unsigned)(MIN(idle_us, deadline - now) / US_PER_MS) + 1);
    return true;
}

void worker_await_news(Worker *worker, int timeout_ms) {
    const uint64_t deadline = os_monotonic_us() + (uint64_t)timeout_ms * US_PER_MS;
    while (!worker->has_news && timeout_ms && work_until(worker, deadline))
        continue;
    worker->has_news = false;
}

bool worker_await_end(Worker *worker, uint64_t us) {
    worker->gives_up_at = os_monotonic_us() + us;
    while (work_until(worker, worker->gives_up_at))
        continue;
    return worker->due == NEVER;
}
