// Carries out the commands of `dsc debug` that only show things, and reports halts.
#include "tools/debugger/prompt_views.h"
#include "dsc/symbols/faults.h"
#include "dsc/symbols/settings.h"

enum { LINES_AROUND = 5 };

bool selected_frame(Prompt *prompt, Frame *frame, Error *error) {
    CallStack stack;
    if (!debugger_stack(prompt->debugger, prompt->thread, &stack, error))
        return false;
    if (prompt->depth >= stack.frames.count)
        return FAIL(error, STATUS_USAGE, "there is no frame %u", prompt->depth);
    *frame = stack.frames.items[prompt->depth];
    return true;
}

static void write_place(Prompt *prompt, const Frame *frame) {
    buffer_format(&prompt->out, "%s at %s:%u\n", frame->routine->name,
                  prompt->debugger->info.files.items[frame->routine->file], frame->line);
}

static void write_lines(Prompt *prompt, const Frame *frame, uint32_t around) {
    const Source *const source = debugger_source(prompt->debugger, frame->routine);
    Bytes rest = source ? source->text : (Bytes){0};
    for (uint32_t line = 1; rest.size && line <= frame->line + around;
         line++, rest = bytes_after(rest, bytes_find(rest, '\n') + 1))
        if (line + around >= frame->line)
            buffer_format(&prompt->out, "%c%5u  %.*s\n", around && line == frame->line ? '>' : ' ',
                          line, (int)bytes_find(rest, '\n'), (const char *)rest.data);
}

bool show_frame(Prompt *prompt, const char *argument, Error *error) {
    Frame frame;
    (void)argument;
    if (!selected_frame(prompt, &frame, error))
        return false;
    write_place(prompt, &frame);
    write_lines(prompt, &frame, 0);
    return true;
}

bool show_source(Prompt *prompt, const char *argument, Error *error) {
    Frame frame;
    (void)argument;
    if (!selected_frame(prompt, &frame, error))
        return false;
    write_lines(prompt, &frame, LINES_AROUND);
    return prompt->debugger->compilation ||
           FAIL(error, STATUS_USAGE,
                "the sources are not at hand: name the project when you start");
}

bool show_backtrace(Prompt *prompt, const char *argument, Error *error) {
    CallStack stack;
    (void)argument;
    if (!debugger_stack(prompt->debugger, prompt->thread, &stack, error))
        return false;
    if (stack.state == THREAD_IDLE) {
        buffer_format(&prompt->out, "thread %s is idle\n", stack.frames.items[0].routine->name);
        return true;
    }
    for (size_t i = 0; i < stack.frames.count; i++) {
        buffer_format(&prompt->out, "#%-3zu", i);
        write_place(prompt, &stack.frames.items[i]);
    }
    return true;
}

bool show_threads(Prompt *prompt, const char *argument, Error *error) {
    Debugger *const debugger = prompt->debugger;
    (void)argument;
    for (uint32_t i = 0; i < debugger_thread_count(debugger); i++) {
        CallStack stack;
        if (!debugger_stack(debugger, i, &stack, error))
            return false;
        buffer_format(&prompt->out, "%c%3u  %-20s %s%s", i == prompt->thread ? '*' : ' ', i + 1,
                      debugger->info.routines.items[i].name, thread_state_text(stack.state),
                      stack.state > THREAD_IDLE ? " in " : "\n");
        if (stack.state > THREAD_IDLE)
            write_place(prompt, &stack.frames.items[0]);
    }
    return true;
}

static bool show_variables(Prompt *prompt, const Frame *frame, const VariableInfos *variables,
                           bool of_ports, Error *error) {
    EACH (const VariableInfo, variable, *variables) {
        DebugPlace place;
        const char *value = NULL;
        if (variable_is_port(variable) != of_ports)
            continue;
        if (!debugger_place(prompt->debugger, frame, variable, &place, error) ||
            !debugger_show(prompt->debugger, &place, &value, error))
            return false;
        buffer_format(&prompt->out, "%s = %s\n", variable->name, value);
    }
    return true;
}

bool show_locals(Prompt *prompt, const char *argument, Error *error) {
    Frame frame;
    (void)argument;
    return selected_frame(prompt, &frame, error) &&
           show_variables(prompt, &frame, &frame.routine->locals, false, error);
}

bool show_globals(Prompt *prompt, const char *argument, Error *error) {
    (void)argument;
    return show_variables(prompt, NULL, &prompt->debugger->info.globals, false, error);
}

bool show_ports(Prompt *prompt, const char *argument, Error *error) {
    (void)argument;
    return show_variables(prompt, NULL, &prompt->debugger->info.globals, true, error);
}

bool show_points(Prompt *prompt, const char *argument, Error *error) {
    const Debugger *const debugger = prompt->debugger;
    (void)argument, (void)error;
    for (const Breakpoint *each = debugger->breakpoints;
         each < debugger->breakpoints + debugger->breakpoint_count; each++)
        buffer_format(&prompt->out, "%u  break %s:%u%s%s\n", each->id,
                      debugger->info.files.items[each->file], each->line,
                      *each->condition ? " if " : "", each->condition);
    for (uint32_t i = 0; i < debugger->watchpoint_count; i++)
        buffer_format(&prompt->out, "%u  watch %s\n", debugger->watchpoints[i].id,
                      debugger->watchpoints[i].name);
    return true;
}

bool prompt_report_halt(Prompt *prompt, Error *error) {
    static const char *const reasons[HALT_ENDED + 1] = {
        [HALT_ENTRY] = "Stopped",    [HALT_PAUSE] = "Paused",    [HALT_BREAKPOINT] = "Breakpoint",
        [HALT_WATCH] = "Watchpoint", [HALT_FAILURE] = "Failure", [HALT_IDLE] = "Idle",
        [HALT_ENDED] = "Ended"};
    Debugger *const debugger = prompt->debugger;
    const Halt halt =
        debugger->is_at_rest && debugger->halt <= HALT_PAUSE ? HALT_IDLE : debugger->halt;
    prompt->thread = debugger->thread;
    prompt->depth = 0;
    if (reasons[halt]) {
        buffer_add_text(&prompt->out, reasons[halt]);
        if (halt == HALT_BREAKPOINT || halt == HALT_WATCH)
            buffer_format(&prompt->out, " %u", debugger->hit);
        if (halt < HALT_IDLE)
            buffer_format(&prompt->out, " in thread %s",
                          debugger->info.routines.items[debugger->thread].name);
        buffer_format(&prompt->out, " at %s%s%s\n",
                      simulated_time_text(&debugger->scratch, (uint64_t)debugger->uptime_ms * 1000),
                      *debugger->detail ? ": " : "", debugger->detail);
    }
    return halt >= HALT_IDLE || show_frame(prompt, "", error);
}
