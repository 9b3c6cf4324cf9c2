// Describes faults and the states of threads in words.
#include "dsc/symbols/faults.h"

#include "dsc/machine.h"

const char *fault_text(FaultKind kind) {
    return kind == FAULT_STACK     ? "the stack overflowed"
           : kind == FAULT_STORAGE ? "the settings could not be saved"
           : kind == FAULT_LOG     ? "the log could not be written"
           : kind == FAULT_EQUATIONS
               ? "no memory is left to watch an equation's braces, so they are false"
               : "an unknown fault";
}

const char *fault_description(Arena *arena, const DebugInfo *info, Fault fault) {
    if (fault.kind != FAULT_STACK || fault.thread >= info->routines.count)
        return fault_text(fault.kind);
    return arena_format(arena, "%s: %s, so thread %s has stopped",
                        position_text(arena, info, fault.position), fault_text(fault.kind),
                        info->routines.items[fault.thread].name);
}

const char *thread_state_text(unsigned state) {
    static const char *const names[] = {
        [THREAD_STOPPED] = "stopped", [THREAD_IDLE] = "idle",         [THREAD_READY] = "running",
        [THREAD_RUNNING] = "running", [THREAD_SLEEPING] = "sleeping", [THREAD_WAITING] = "waiting",
        [THREAD_QUEUED] = "queued",
    };
    return state < COUNT_OF(names) ? names[state] : "unknown";
}
