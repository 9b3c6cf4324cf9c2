// `dsc debug`: feeds lines to the debugger's prompt, and polls the board while it waits for them.
#include "cli/compiling.h"
#include "dsc/base/rpc.h"
#include "dsc/tools/debugger/prompt.h"

typedef struct {
    Invocation *call;
    Prompt prompt;
    Buffer input;
    bool is_interactive, input_has_ended, any_failed;
} Session;

static bool flush(Session *session) {
    Debugger *const debugger = session->prompt.debugger;
    const bool printed =
        (!debugger->output.size || print_safely(STANDARD_ERROR, buffer_bytes(&debugger->output))) &&
        (!session->prompt.out.size ||
         print_safely(STANDARD_OUTPUT, buffer_bytes(&session->prompt.out)));
    debugger->output.size = session->prompt.out.size = 0;
    debugger_tidy(debugger);
    return printed || fail_quietly(session->call, STATUS_PROJECT);
}

static bool await_halt(Session *session) {
    Debugger *const debugger = session->prompt.debugger;
    Error *const error = &session->call->error;
    for (; !debugger->halt; os_sleep_ms(debugger->halt ? 0 : (unsigned)debugger_poll_ms(debugger)))
        if (!(os_take_ctrl_c() ? debugger_pause : debugger_poll)(debugger, error) ||
            !flush(session) || !output_has_reader(error))
            return false;
    os_take_ctrl_c(); // One that came too late must not stop the next command.
    return prompt_report_halt(&session->prompt, error);
}

static bool await_line(Session *session) {
    Buffer *const input = &session->input;
    while (!session->input_has_ended && bytes_find(buffer_bytes(input), '\n') == input->size) {
        session->input_has_ended = !stream_read_more(os_standard_stream(STANDARD_INPUT), input,
                                                     debugger_poll_ms(session->prompt.debugger));
        if (!debugger_poll(session->prompt.debugger, &session->call->error) || !flush(session) ||
            (!session->input_has_ended && !output_has_reader(&session->call->error)))
            return false;
    }
    os_take_ctrl_c(); // One that came too late must not stop the next command.
    return true;
}

static const char *take_line(Session *session) {
    Buffer *const input = &session->input;
    const size_t taken = MIN(bytes_find(buffer_bytes(input), '\n') + 1, input->size);
    const char *const line = arena_copy(&session->prompt.debugger->scratch, input->data, taken);
    memmove(input->data, input->data + taken, input->size -= taken);
    return line;
}

// A mistake in a command is no reason to end, but a board that has gone is. One that restarted
// while the user was thinking is stopped again first.
static bool obey(Session *session) {
    Debugger *const debugger = session->prompt.debugger;
    Error *const error = &session->call->error;
    if (debugger_pause(debugger, error) &&
        prompt_execute(&session->prompt, take_line(session), error))
        return debugger->halt || await_halt(session);
    if (error->status == STATUS_BOARD)
        return false;
    say("%s", error->message);
    session->any_failed = true;
    return true;
}

static bool converse(Session *session) {
    const Outcome caught = os_catch_ctrl_c();
    if (caught.cause)
        return FAIL(&session->call->error, STATUS_PROJECT, "cannot catch Ctrl-C: %s",
                    caught.reason);
    if (!await_halt(session))
        return false;
    while (!session->prompt.wants_quit) {
        buffer_add_text(&session->prompt.out, session->is_interactive ? "(dsc) " : "");
        if (!flush(session) || !await_line(session))
            return false;
        if (!session->input.size)
            break;
        if (!obey(session))
            return false;
    }
    return session->is_interactive ||
           !(session->any_failed || session->prompt.debugger->has_failed) ||
           fail_quietly(session->call, STATUS_PROJECT);
}

static bool debug(Invocation *call) {
    DebugTarget target = {.project = operand(call, 0),
                          .test = flag_value(call, "--test"),
                          .port = flag_value(call, "--port"),
                          .attaches = flag_given(call, "--port")};
    Debugger *const debugger = NEW(call->arena, Debugger);
    Session session = {.call = call,
                       .prompt = {.debugger = debugger, .out.arena = call->arena},
                       .input.arena = call->arena,
                       .is_interactive = os_is_terminal(STANDARD_INPUT)};
    if (!options_from_flags(call, GOAL_BUILD, &target.options) ||
        !flag_number(call, "--seed", UINT32_MAX, &target.seed))
        return false;
    const bool went_well =
        debugger_open(debugger, call->arena, &target, &call->error) && converse(&session);
    const bool printed = flush(&session);
    debugger_close(debugger);
    return went_well && printed;
}

static const Flag flags[] = {
    {"--test", "NAME", "Run this test beside the program"},
    {"--seed", "N", "Switch threads as `dsc test` does with this seed"},
    {"--port", "PATH", "Attach to a running board, in place of a virtual one"},
    {NULL, NULL, NULL},
};

const Command debug_command = {
    .name = "debug",
    .operands = "[PROJECT]",
    .summary = "Stop, step and inspect a program at a prompt like gdb's",
    .topic = TOPIC_RUNNING,
    .most_operands = 1,
    .flags = {flags, compile_flags},
    .run = debug,
};
