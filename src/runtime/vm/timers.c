// Keeps the threads that wait for a time in a binary heap, so that waiting costs nothing.
#include "runtime/vm/core.h"

static Thread *entry(const Machine *machine, uint32_t index) {
    return machine_thread(machine, machine->memory.threads[index].heap_entry);
}

static void place(Machine *machine, uint32_t index, Thread *thread) {
    machine->memory.threads[index].heap_entry = (uint16_t)machine_thread_index(machine, thread);
    thread->timer_index = (uint16_t)index;
}

// Threads that are due together wake in the order of their declarations.
static bool is_earlier(const Thread *a, const Thread *b) {
    return a->deadline < b->deadline || (a->deadline == b->deadline && a < b);
}

// Moves `thread` up or down from the free entry `index` to where it belongs.
static void settle(Machine *machine, uint32_t index, Thread *thread) {
    for (; index > 0 && is_earlier(thread, entry(machine, (index - 1) / 2));
         index = (index - 1) / 2)
        place(machine, index, entry(machine, (index - 1) / 2));
    for (uint32_t child = 2 * index + 1; child < machine->timer_count;
         index = child, child = 2 * index + 1) {
        if (child + 1 < machine->timer_count &&
            is_earlier(entry(machine, child + 1), entry(machine, child)))
            child++;
        if (!is_earlier(entry(machine, child), thread))
            break;
        place(machine, index, entry(machine, child));
    }
    place(machine, index, thread);
}

void timer_set(Machine *machine, Thread *thread, uint64_t deadline) {
    thread->deadline = deadline;
    thread->has_timer = true;
    settle(machine, machine->timer_count++, thread);
}

void timer_cancel(Machine *machine, Thread *thread) {
    if (!thread->has_timer)
        return;
    thread->has_timer = false;
    Thread *const last = entry(machine, --machine->timer_count);
    if (last != thread)
        settle(machine, thread->timer_index, last);
}
