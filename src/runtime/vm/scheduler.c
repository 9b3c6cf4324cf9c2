// Decides which thread runs: round robin, in slices, among those that are ready.
#include "runtime/vm/core.h"

// These count instructions, and a slice takes 1 ms. A thread that has just been started runs first,
// but threads that keep starting each other lose that right after LONGEST_TURN.
enum { SLICE = 500, LONGEST_TURN = 4 * SLICE, LONGEST_SHUFFLED_SLICE = 24 };

static void queue_insert(ThreadQueue *queue, Thread *thread, bool at_front) {
    thread->previous = at_front ? NULL : queue->last;
    thread->next = at_front ? queue->first : NULL;
    *(thread->previous ? &thread->previous->next : &queue->first) = thread;
    *(thread->next ? &thread->next->previous : &queue->last) = thread;
}

static void queue_remove(ThreadQueue *queue, const Thread *thread) {
    *(thread->previous ? &thread->previous->next : &queue->first) = thread->next;
    *(thread->next ? &thread->next->previous : &queue->last) = thread->previous;
}

// Xorshift32.
static uint32_t next_shuffle(Machine *machine) {
    machine->shuffle ^= machine->shuffle << 13;
    machine->shuffle ^= machine->shuffle >> 17;
    machine->shuffle ^= machine->shuffle << 5;
    return machine->shuffle >> 8;
}

static void make_ready(Machine *machine, Thread *thread, bool first) {
    thread->state = THREAD_READY;
    thread->resumes_first = first;
    queue_insert(&machine->ready, thread, first);
}

void scheduler_wake(Machine *machine, Thread *thread) {
    const Thread *const head = machine->ready.first;
    const bool overtakes =
        machine->shuffle && next_shuffle(machine) % 2 && !(head && head->resumes_first);
    make_ready(machine, thread, overtakes);
    thread->resumes_first = false;
}

static void rewind_thread(const Machine *machine, Thread *thread) {
    thread->position =
        program_routine_start(&machine->program, machine_thread_index(machine, thread));
    thread->step = 0;
    thread->frame = thread->stack_start;
    thread->area = thread->stack_end;
}

void scheduler_trigger(Machine *machine, Thread *thread) {
    if (thread->state != THREAD_IDLE)
        return;
    thread->has_message = false;
    rewind_thread(machine, thread);
    scheduler_wake(machine, thread);
}

static uint32_t trigger_source(const Machine *machine, const Thread *thread) {
    return program_thread(&machine->program, machine_thread_index(machine, thread)).source;
}

void scheduler_poll(Machine *machine, Thread *thread) {
    if (thread->state != THREAD_IDLE || thread->trigger < TRIGGER_INT8)
        return;
    if (get_unsigned(machine->data + trigger_source(machine, thread),
                     1U << (thread->trigger - TRIGGER_INT8)))
        scheduler_trigger(machine, thread);
}

// Ticks that passed while the thread was busy are skipped, and later ones keep their times.
static void await_tick(Machine *machine, Thread *thread) {
    const uint64_t period = (uint64_t)trigger_source(machine, thread) * US_PER_MS;
    thread->last_tick += ((machine->now - thread->last_tick) / period + 1) * period;
    timer_set(machine, thread, thread->last_tick);
}

static void await_trigger(Machine *machine, Thread *thread) {
    thread->state = THREAD_IDLE;
    if (thread->trigger == TRIGGER_TIMER)
        await_tick(machine, thread);
    else if (thread->has_message)
        scheduler_trigger(machine, thread);
    else
        scheduler_poll(machine, thread);
}

static void restart(Machine *machine, Thread *thread) {
    Thread *const starter = machine->current;
    if (thread->state == THREAD_READY)
        queue_remove(&machine->ready, thread);
    if (thread->state == THREAD_QUEUED)
        queue_remove(&machine->client_queue, thread);
    timer_cancel(machine, thread);
    rewind_thread(machine, thread);
    machine->current = NULL;
    const uint32_t turn = machine->turn + (uint32_t)MAX(SLICE - machine->fuel, 0);
    const bool has_other_starter = starter && starter != thread;
    if (has_other_starter && turn < SLICE)
        make_ready(machine, starter, true);
    make_ready(machine, thread, has_other_starter && turn < LONGEST_TURN);
    if (has_other_starter && turn >= SLICE)
        make_ready(machine, starter, false);
}

void scheduler_start(Machine *machine, Thread *thread) {
    if (thread->trigger == TRIGGER_CONST) {
        restart(machine, thread);
    } else if (thread->state == THREAD_STOPPED) {
        thread->last_tick = machine_tick(machine);
        await_trigger(machine, thread);
    }
}

static Thread *leave(Machine *machine, ThreadState state) {
    Thread *const thread = machine->current;
    machine->current = NULL;
    thread->state = (uint8_t)state;
    return thread;
}

void scheduler_end(Machine *machine) {
    Thread *const thread = leave(machine, THREAD_IDLE);
    thread->frame = thread->stack_start;
    await_trigger(machine, thread);
}

void scheduler_fail(Machine *machine, FaultKind kind) {
    machine_report(machine, kind);
    leave(machine, THREAD_STOPPED);
}

void scheduler_sleep_until(Machine *machine, uint64_t deadline) {
    Thread *const thread = leave(machine, THREAD_SLEEPING);
    if (deadline > machine->now)
        timer_set(machine, thread, deadline);
    else
        make_ready(machine, thread, false);
}

void scheduler_wait(Machine *machine) {
    leave(machine, THREAD_WAITING);
}

void scheduler_queue_for_client(Machine *machine) {
    queue_insert(&machine->client_queue, leave(machine, THREAD_QUEUED), false);
}

void scheduler_release_client(Machine *machine) {
    machine->client_busy = false;
    for (Thread *thread = machine->client_queue.first; thread;
         thread = machine->client_queue.first) {
        queue_remove(&machine->client_queue, thread);
        make_ready(machine, thread, false);
    }
}

static void do_what_is_due(Machine *machine) {
    for (Thread *thread = timer_earliest(machine); thread && thread->deadline <= machine->now;
         thread = timer_earliest(machine)) {
        timer_cancel(machine, thread);
        if (thread->state == THREAD_IDLE)
            rewind_thread(machine, thread);
        scheduler_wake(machine, thread);
    }
    if (machine->chores_due <= machine->now) {
        machine->chores_due = NEVER;
        storage_do_chores(machine);
        serial_do_chores(machine);
    }
}

static void begin_slice(Machine *machine) {
    Thread *const thread = machine->ready.first;
    queue_remove(&machine->ready, thread);
    machine->turn =
        thread->resumes_first ? machine->turn + (uint32_t)MAX(SLICE - machine->fuel, 0) : 0;
    machine->fuel = machine->shuffle && !thread->resumes_first
                        ? (int32_t)(next_shuffle(machine) % LONGEST_SHUFFLED_SLICE)
                        : SLICE;
    machine->current = thread;
    thread->state = THREAD_RUNNING;
    // The registers R and T are cleared, since they may refer to another thread's stack.
    machine->reference = machine->text = (Reference){machine->data + machine->globals_end, 0};
    machine->text_length = 0;
}

static void run_slice(Machine *machine) {
    if (!machine->current)
        begin_slice(machine);
    vm_run(machine);
    if (machine->settings[KEY_DSX_INPUTS])
        ports_sample_dsx(machine);
    if (machine->paused)
        return;
    if (machine->has_equations)
        equation_note_text(machine, (Reference){0});
    // Threads that fell due during the slice go ahead of the one that used it up.
    Thread *const preempted = machine->current;
    machine->current = NULL;
    do_what_is_due(machine);
    if (preempted)
        make_ready(machine, preempted, false);
}

uint64_t machine_next_due(const Machine *machine) {
    if (machine->current || machine->ready.first)
        return machine->now;
    const Thread *const earliest = timer_earliest(machine);
    return MIN(earliest ? earliest->deadline : NEVER, machine->chores_due);
}

void machine_run(Machine *machine, uint64_t until) {
    while (machine->now < until && !machine->paused && !machine->wants_restart) {
        if (machine->current || machine->ready.first) {
            run_slice(machine);
            continue;
        }
        const uint64_t next = MIN(machine_next_due(machine), until);
        if (next == NEVER)
            return;
        machine->now = MAX(machine->now, next);
        do_what_is_due(machine);
    }
}
