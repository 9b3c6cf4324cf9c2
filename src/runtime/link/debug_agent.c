// Stops the machine at breakpoints, watches and steps. The board knows only positions in the code,
// and the host turns them into lines.
#include "dsc/device.h"

static uint32_t watched_value(Machine *machine, const Watch *watch) {
    if (watch->kind == WATCH_MEMORY)
        return checksum_crc(0, machine_peek(machine, watch->address, watch->size));
    if (watch->kind == WATCH_ANALOG)
        return (uint32_t)machine_read_analog(machine, watch->address);
    return (uint32_t)machine_look_at_port(machine, watch->address);
}

static bool watch_has_changed(DebugAgent *agent, Machine *machine) {
    for (agent->detail = 0; agent->detail < agent->watch_count; agent->detail++) {
        Watch *const watch = &agent->watches[agent->detail];
        const uint32_t before = watch->value;
        watch->value = watched_value(machine, watch);
        if (watch->value != before)
            return true;
    }
    return false;
}

static StopReason reason_to_stop(DebugAgent *agent, Machine *machine) {
    const Thread *const thread = machine->current;
    if (watch_has_changed(agent, machine))
        return STOP_WATCH;
    for (uint32_t i = 0; i < agent->breakpoint_count; i++)
        if (agent->breakpoints[i] == thread->position)
            return STOP_BREAKPOINT;
    const bool is_outside =
        thread->position < agent->step.start || thread->position >= agent->step.end;
    return thread == agent->step.thread && thread->frame <= agent->step.frame && is_outside
               ? STOP_STEP
               : STOP_NONE;
}

static bool trap(Machine *machine, void *context) {
    DebugAgent *const agent = context;
    agent->reason = agent->skips_next ? STOP_NONE : reason_to_stop(agent, machine);
    agent->skips_next = false;
    return agent->reason != STOP_NONE;
}

// The trap is set only while it has something to look for.
static void arm(DebugAgent *agent, Machine *machine) {
    machine->trap =
        agent->breakpoint_count || agent->watch_count || agent->step.thread ? trap : NULL;
    machine->trap_context = agent;
    agent->skips_next = agent->skips_next && machine->trap;
}

void debug_agent_detach(DebugAgent *agent, Machine *machine) {
    memset(agent, 0, sizeof *agent);
    machine->paused = false;
    arm(agent, machine);
}

// The payload is a count of breakpoints, their positions, and then the watches.
static LinkResult set_points(DebugAgent *agent, Machine *machine, Bytes payload) {
    if (!payload.size || payload.data[0] > DEBUG_BREAKPOINT_LIMIT ||
        payload.size < 1 + 4 * (size_t)payload.data[0])
        return LINK_MALFORMED;
    agent->breakpoint_count = payload.data[0];
    for (size_t i = 0; i < agent->breakpoint_count; i++)
        agent->breakpoints[i] = get32(payload.data + 1 + 4 * i);
    payload = bytes_after(payload, 1 + 4 * (size_t)agent->breakpoint_count);
    for (agent->watch_count = 0;
         agent->watch_count < DEBUG_WATCH_LIMIT && payload.size >= DEBUG_WATCH_SIZE;
         payload = bytes_after(payload, DEBUG_WATCH_SIZE)) {
        Watch *const watch = &agent->watches[agent->watch_count++];
        *watch = (Watch){(WatchKind)payload.data[0], get24(payload.data + 1),
                         get32(payload.data + 4), 0};
        watch->value = watched_value(machine, watch);
    }
    arm(agent, machine);
    return LINK_OK;
}

// What the debugger itself changed while the machine stood is no reason to stop again.
static LinkResult resume(DebugAgent *agent, Machine *machine, Bytes step) {
    if (step.size &&
        (step.size < DEBUG_STEP_SIZE || get16(step.data) >= machine->program.thread_count))
        return LINK_MALFORMED;
    agent->step.thread = step.size ? &machine->memory.threads[get16(step.data)] : NULL;
    if (step.size) {
        agent->step.start = get32(step.data + 2);
        agent->step.end = get32(step.data + 6);
        agent->step.frame = get32(step.data + 10);
    }
    for (uint32_t i = 0; i < agent->watch_count; i++)
        agent->watches[i].value = watched_value(machine, &agent->watches[i]);
    agent->skips_next = machine->current != NULL;
    agent->reason = STOP_NONE;
    machine->paused = false;
    arm(agent, machine);
    return LINK_OK;
}

static LinkResult report(const DebugAgent *agent, const Machine *machine, LinkRequest *request) {
    request->reply[0] = (uint8_t)(!machine->paused ? STOP_NONE
                                  : agent->reason  ? agent->reason
                                                   : STOP_PAUSE);
    request->reply[1] = (uint8_t)agent->detail;
    put16(request->reply + 2,
          machine->current ? machine_thread_index(machine, machine->current) : UINT16_MAX);
    put32(request->reply + 4, (uint32_t)(machine->now / 1000));
    request->reply_size = DEBUG_STATUS_SIZE;
    return LINK_OK;
}

LinkResult debug_agent_handle(DebugAgent *agent, Machine *machine, LinkRequest *request) {
    agent->is_attached = true;
    switch (request->command) {
    case LINK_DEBUG_SET: return set_points(agent, machine, request->payload);
    case LINK_DEBUG_PAUSE: machine->paused = true; return LINK_OK;
    case LINK_DEBUG_RUN:
        return request->is_repeat ? LINK_OK : resume(agent, machine, request->payload);
    case LINK_DEBUG_STATUS: return report(agent, machine, request);
    case LINK_DEBUG_DETACH: debug_agent_detach(agent, machine); return LINK_OK;
    default: return LINK_UNKNOWN;
    }
}
