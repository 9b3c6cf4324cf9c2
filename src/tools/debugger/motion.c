// Runs, steps and stops the program. The board stops at the end of each statement of a step, and at
// every breakpoint whatever its condition. This file decides which of those stops the user sees.
#include "dsc/calendar.h"
#include "tools/debugger/core.h"
#include <stdio.h>

enum {
    VIRTUAL_STRETCH_US = 10000000,
    RUNNING_POLL_MS = 10,
    HALTED_POLL_MS = 1000,
    NO_THREAD = UINT16_MAX
};

static void aim_step(Debugger *debugger, const Frame *from) {
    uint32_t end = from->routine->end;
    EACH (const LineInfo, line, from->routine->lines)
        if (line->position > from->position)
            end = MIN(end, line->position);
    put16(debugger->step, from->thread);
    put32(debugger->step + 2, debugger->motion == MOTION_FINISH
                                  ? end
                                  : statement_at(from->routine, from->position).position);
    put32(debugger->step + 6, end);
    put32(debugger->step + 10, debugger->motion == MOTION_STEP
                                   ? UINT32_MAX
                                   : from->slots - (debugger->motion == MOTION_FINISH));
}

static bool go_on(Debugger *debugger, Error *error) {
    debugger->halt = HALT_NONE;
    debugger->is_at_rest = false;
    debugger->detail[0] = '\0';
    return debugger_request(debugger, LINK_DEBUG_RUN,
                            (Bytes){debugger->step, debugger->motion ? DEBUG_STEP_SIZE : 0}, error);
}

bool debugger_resume(Debugger *debugger, Motion motion, uint32_t thread, Error *error) {
    CallStack stack;
    if (debugger->halt == HALT_ENDED)
        return FAIL(error, STATUS_USAGE, "the run has ended");
    if (!debugger_stack(debugger, thread, &stack, error))
        return false;
    if (motion == MOTION_FINISH && stack.frames.count == 1 && debugger->halt != HALT_FAILURE)
        return FAIL(error, STATUS_USAGE, "thread %s is not in a function",
                    stack.frames.items[0].routine->name);
    debugger->motion = motion;
    debugger->origin = stack.frames.items[0];
    aim_step(debugger, &debugger->origin);
    // Before a thread has run, its first statement is the next one.
    if (debugger->origin.position == debugger->origin.routine->start &&
        debugger->halt != HALT_BREAKPOINT && debugger->halt != HALT_STEP &&
        motion != MOTION_FINISH) {
        debugger->origin.line = 0;
        put32(debugger->step + 6, debugger->origin.position);
    }
    return go_on(debugger, error);
}

static bool starts_statement(const Frame *frame) {
    EACH (const LineInfo, line, frame->routine->lines)
        if (line->position == frame->position)
            return true;
    return false;
}

// A step ends at the start of another line, or of the same one if a loop has come round.
static bool ends_motion(const Debugger *debugger, const Frame *at) {
    const Frame *const origin = &debugger->origin;
    if (debugger->motion == MOTION_FINISH)
        return true;
    if (!starts_statement(at) || strcmp(at->routine->name, TEST_THREAD) == 0)
        return false;
    return at->routine != origin->routine || at->slots != origin->slots ||
           at->line != origin->line || at->position <= origin->position;
}

// The board reports a breakpoint in preference to the end of a step at the same place.
static bool step_has_ended(const Debugger *debugger, const Frame *at) {
    const uint8_t *const step = debugger->step;
    return debugger->motion && at->thread == get16(step) && at->slots <= get32(step + 10) &&
           (at->position < get32(step + 2) || at->position >= get32(step + 6));
}

static bool judge_stop(Debugger *debugger, StopReason reason, Error *error) {
    CallStack stack;
    if (!debugger_stack(debugger, debugger->thread, &stack, error))
        return false;
    const Frame *const at = &stack.frames.items[0];
    const Breakpoint *const breakpoint =
        reason == STOP_BREAKPOINT ? breakpoint_hit(debugger, at) : NULL;
    if (breakpoint) {
        debugger->halt = HALT_BREAKPOINT;
        debugger->hit = breakpoint->id;
        return true;
    }
    if (!step_has_ended(debugger, at))
        return go_on(debugger, error);
    debugger->halt = HALT_STEP;
    if (ends_motion(debugger, at))
        return true;
    aim_step(debugger, at);
    return go_on(debugger, error);
}

// Between slices no thread is current, so the one that is shown is the first with something to do.
static bool choose_thread(Debugger *debugger, Error *error) {
    ThreadState best = THREAD_STOPPED;
    debugger->thread = 0;
    for (uint32_t i = 0; i < debugger_thread_count(debugger) && best != THREAD_READY; i++) {
        CallStack stack;
        if (!debugger_stack(debugger, i, &stack, error))
            return false;
        if (stack.state != THREAD_READY && (stack.state <= THREAD_IDLE || best))
            continue;
        best = stack.state;
        debugger->thread = i;
    }
    debugger->is_at_rest = best != THREAD_READY;
    return true;
}

static bool read_status(Debugger *debugger, Error *error) {
    Reply reply;
    if (!connection_exchange(&debugger->connection, LINK_DEBUG_STATUS, (Bytes){0}, &reply, error))
        return false;
    if (reply.result != LINK_OK || reply.payload.size < DEBUG_STATUS_SIZE)
        return true;
    const StopReason reason = (StopReason)reply.payload.data[0];
    const uint32_t watch = reply.payload.data[1];
    const uint32_t thread = get16(reply.payload.data + 2);
    const uint32_t before_ms = debugger->uptime_ms;
    debugger->uptime_ms = get32(reply.payload.data + 4);
    // A board that has restarted, or has timed the debugger out, has forgotten where to stop.
    if (reason == STOP_NONE && (debugger->halt || debugger->uptime_ms < before_ms)) {
        if (debugger->halt)
            buffer_add_text(&debugger->output, "[the program has run on, because the board "
                                               "restarted or did not hear from the debugger]\n");
        debugger->halt = HALT_NONE;
        return points_send(debugger, error);
    }
    if (reason == STOP_NONE || debugger->halt)
        return true;
    debugger->thread = thread;
    debugger->is_at_rest = false;
    if (thread == NO_THREAD && !choose_thread(debugger, error))
        return false;
    if (reason == STOP_BREAKPOINT || reason == STOP_STEP)
        return judge_stop(debugger, reason, error);
    debugger->halt =
        reason == STOP_WATCH && watch < debugger->watchpoint_count ? HALT_WATCH : HALT_PAUSE;
    if (debugger->halt == HALT_PAUSE && debugger->is_at_rest)
        snprintf(debugger->detail, sizeof debugger->detail, "every thread is waiting or has ended");
    return debugger->halt == HALT_PAUSE ||
           watchpoint_update(debugger, &debugger->watchpoints[watch], error);
}

static const char IDLE_ADVICE[] =
    "no thread can run again, as nothing presses a virtual board's inputs; debug a test that does";

static bool run_virtual(Debugger *debugger, Error *error) {
    const RigState state = rig_run(debugger->rig, rig_now(debugger->rig) + VIRTUAL_STRETCH_US);
    buffer_add_bytes(&debugger->output, rig_take_console(debugger->rig));
    if (state == RIG_RUNNING || state == RIG_PAUSED)
        return read_status(debugger, error);
    debugger->uptime_ms = (uint32_t)(rig_device(debugger->rig)->machine->now / 1000);
    debugger->halt = state == RIG_IDLE                              ? HALT_IDLE
                     : state == RIG_FAILED && !debugger->has_failed ? HALT_FAILURE
                                                                    : HALT_ENDED;
    debugger->has_failed = state == RIG_FAILED;
    if (debugger->halt == HALT_FAILURE)
        debugger->thread = rig_failure(debugger->rig)->thread;
    const char *const detail = state == RIG_IDLE     ? IDLE_ADVICE
                               : state == RIG_PASSED ? "the test passed"
                                                     : rig_failure(debugger->rig)->message;
    snprintf(debugger->detail, sizeof debugger->detail, "%s", detail);
    return true;
}

// Acts after half of the board's timeout, to allow for a slow line. Sending the breakpoints and
// watchpoints again does no harm.
bool debugger_catch_up(Debugger *debugger, Error *error) {
    const uint64_t silence_us = os_monotonic_us() - debugger->attended_at;
    debugger->attended_at += silence_us;
    if (debugger->rig || silence_us < (uint64_t)LINK_PATIENCE_SECONDS * US_PER_SECOND / 2)
        return true;
    return points_send(debugger, error) && read_status(debugger, error);
}

bool debugger_poll(Debugger *debugger, Error *error) {
    if (debugger->rig)
        return debugger->halt || run_virtual(debugger, error);
    return debugger_catch_up(debugger, error) &&
           console_poll(&debugger->console, &debugger->connection, &debugger->output, error) &&
           read_status(debugger, error);
}

int debugger_poll_ms(const Debugger *debugger) {
    return debugger->halt ? HALTED_POLL_MS : debugger->rig ? 0 : RUNNING_POLL_MS;
}

// The pause may be sent twice: the board may just have stopped at a breakpoint whose condition is
// false, and read_status then lets it run on.
bool debugger_pause(Debugger *debugger, Error *error) {
    if (!debugger_catch_up(debugger, error))
        return false;
    if (debugger->halt)
        return true;
    debugger->motion = MOTION_CONTINUE;
    if (!debugger_request(debugger, LINK_DEBUG_PAUSE, (Bytes){0}, error) ||
        !read_status(debugger, error))
        return false;
    if (debugger->halt)
        return true;
    debugger->halt = HALT_PAUSE;
    return debugger_request(debugger, LINK_DEBUG_PAUSE, (Bytes){0}, error);
}
