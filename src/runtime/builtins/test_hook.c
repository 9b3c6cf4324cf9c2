// Lets a test runner hook into the machine. Firmware sets no hook, and links little of this.
#include "runtime/vm/core.h"

int32_t builtin_test(Machine *machine, const Call *call) {
    return machine->test ? machine->test(machine, call->id, call->slots, call->accumulator) : 0;
}

Reference machine_string_argument(const Machine *machine, const int32_t *slots) {
    return machine_reference(machine, machine->current, (uint32_t)slots[0], (uint32_t)slots[1]);
}

void machine_start_thread(Machine *machine, uint32_t index) {
    scheduler_start(machine, machine_thread(machine, index));
}

void machine_adopt_thread(Machine *machine, uint32_t index, const Thread *saved,
                          const uint8_t *stack, uint64_t elapsed) {
    Thread *const thread = machine_thread(machine, index);
    memcpy(machine->data + thread->stack_start, stack, thread->stack_end - thread->stack_start);
    thread->position = saved->position;
    thread->step = saved->step;
    thread->frame = saved->frame;
    thread->area = saved->area;
    thread->accumulator = saved->accumulator;
    thread->requests = saved->requests;
    thread->state = saved->state;
    if (saved->state == THREAD_SLEEPING)
        timer_set(machine, thread, saved->deadline - MIN(saved->deadline, elapsed));
    else if (saved->state != THREAD_WAITING && saved->state > THREAD_IDLE)
        scheduler_wake(machine, thread);
}
