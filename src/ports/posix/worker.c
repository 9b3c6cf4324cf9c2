// Runs a job that waits for a device on a thread of its own.
#include "ports/posix/posix.h"
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/eventfd.h>

struct Worker {
    Hosted *board;
    WorkerStep *step;
    void *context;
    pthread_t thread;
    pthread_mutex_t lock;
    int news, work; // Event counters, one for each direction.
    bool has_ended;
};

static void wake(int counter) {
    require(eventfd_write(counter, 1) == 0);
}

static void await(int counter, int timeout_ms) {
    eventfd_t count = 0;
    if (poll(&(struct pollfd){.fd = counter, .events = POLLIN}, 1, timeout_ms) > 0)
        require(eventfd_read(counter, &count) == 0);
}

Worker *worker_new(Hosted *board, WorkerStep *step, void *context) {
    Worker *const worker = NEW(board->arena, Worker);
    *worker = (Worker){.board = board,
                       .step = step,
                       .context = context,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .news = eventfd(0, EFD_CLOEXEC),
                       .work = eventfd(0, EFD_CLOEXEC)};
    require(worker->news >= 0 && worker->work >= 0);
    return worker;
}

static void *work(void *context) {
    const Worker *const worker = context;
    for (int wait_ms = 0; wait_ms != WORKER_DONE; wait_ms = worker->step(worker->context))
        await(worker->work, wait_ms);
    return NULL;
}

// The thread starts with signals blocked, so that Ctrl-C cannot cut a request short.
void worker_start(Worker *worker) {
    sigset_t all;
    sigset_t before;
    require(sigfillset(&all) == 0 && pthread_sigmask(SIG_SETMASK, &all, &before) == 0 &&
            pthread_create(&worker->thread, NULL, work, worker) == 0 &&
            pthread_sigmask(SIG_SETMASK, &before, NULL) == 0);
}

void worker_lock(Worker *worker) {
    require(pthread_mutex_lock(&worker->lock) == 0);
}

void worker_unlock(Worker *worker) {
    require(pthread_mutex_unlock(&worker->lock) == 0);
}

void worker_wake(Worker *worker) {
    wake(worker->work);
}

void worker_announce(Worker *worker) {
    wake(worker->news);
}

void worker_on_news(Worker *worker, Callback *callback, void *context) {
    watch_descriptor(worker->board, worker->news, callback, context);
}

void worker_await_news(Worker *worker, int timeout_ms) {
    await(worker->news, timeout_ms);
}

bool worker_await_end(Worker *worker, uint64_t us) {
    for (const uint64_t deadline = os_monotonic_us() + us;
         !worker->has_ended && os_monotonic_us() < deadline; os_sleep_ms(1))
        worker->has_ended = pthread_tryjoin_np(worker->thread, NULL) == 0;
    return worker->has_ended;
}
