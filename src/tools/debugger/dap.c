// Runs a Debug Adapter Protocol session: dispatches requests, and sends responses and events.
#include "tools/debugger/dap.h"
#include "dsc/base/rpc.h"

Adapter *adapter_new(Arena *arena) {
    Adapter *const adapter = NEW(arena, Adapter);
    adapter->arena = adapter->out.arena = arena;
    return adapter;
}

static void send_message(Adapter *adapter, Buffer *members, Buffer *body) {
    Buffer message = {.arena = members->arena};
    buffer_format(&message, "{\"seq\":%u,%s,\"body\":{%s}}", ++adapter->sequence,
                  buffer_text(members), buffer_text(body));
    rpc_add(&adapter->out, buffer_bytes(&message));
}

static void send_event(Adapter *adapter, const char *name, Buffer *body) {
    Buffer members = {.arena = body->arena};
    buffer_add_member(&members, "type", "event");
    buffer_add_member(&members, "event", name);
    send_message(adapter, &members, body);
}

static void send_output(Adapter *adapter, Arena *arena, const char *category, Bytes text) {
    Buffer body = {.arena = arena};
    buffer_format(&body, "\"category\":\"%s\",\"output\":", category);
    buffer_add_json(&body, text);
    if (text.size)
        send_event(adapter, "output", &body);
}

static void send_end(Adapter *adapter, Arena *arena, const char *reason, bool has_failed) {
    Buffer body = {.arena = arena};
    send_output(adapter, arena, "console", bytes_of(arena_format(arena, "%s\n", reason)));
    buffer_format(&body, "\"exitCode\":%d", has_failed);
    send_event(adapter, "exited", &body);
    send_event(adapter, "terminated", &(Buffer){.arena = arena});
}

static void send_stop(Adapter *adapter, Arena *arena) {
    static const char *const reasons[] = {
        [HALT_ENTRY] = "entry", [HALT_PAUSE] = "pause",           [HALT_BREAKPOINT] = "breakpoint",
        [HALT_STEP] = "step",   [HALT_WATCH] = "data breakpoint", [HALT_FAILURE] = "exception"};
    const Debugger *const debugger = &adapter->debugger;
    Buffer body = {.arena = arena};
    buffer_format(&body, "\"threadId\":%u,\"allThreadsStopped\":true", debugger->thread + 1);
    buffer_add_member(&body, "reason", reasons[debugger->halt]);
    if (debugger->is_at_rest && debugger->halt <= HALT_PAUSE)
        buffer_add_member(&body, "description", "Paused while idle");
    if (*debugger->detail)
        buffer_add_member(&body, "text", debugger->detail);
    if (debugger->halt == HALT_BREAKPOINT || debugger->halt == HALT_WATCH)
        buffer_format(&body, ",\"hitBreakpointIds\":[%u]", debugger->hit);
    send_event(adapter, "stopped", &body);
}

static void report_changes(Adapter *adapter, Arena *arena) {
    Debugger *const debugger = &adapter->debugger;
    Buffer body = {.arena = arena};
    send_output(adapter, arena, "stdout", buffer_bytes(&debugger->output));
    debugger->output.size = 0;
    if (!adapter->is_open || !adapter->is_configured ||
        adapter->was_halted == (debugger->halt != HALT_NONE))
        return;
    adapter->was_halted = debugger->halt;
    adapter->handles.count = 0;
    buffer_add_text(&body, "\"threadId\":1,\"allThreadsContinued\":true");
    if (!debugger->halt)
        send_event(adapter, "continued", &body);
    else if (debugger->halt < (adapter->never_stops ? HALT_FAILURE : HALT_IDLE))
        send_stop(adapter, arena);
    else
        send_end(adapter, arena, debugger->detail, debugger->has_failed);
}

static bool initialize(DapRequest *request) {
    request->adapter->lines_start_at_zero =
        json_is(json_member(request->arguments, "linesStartAt1"), JSON_FALSE);
    request->adapter->columns_start_at_zero =
        json_is(json_member(request->arguments, "columnsStartAt1"), JSON_FALSE);
    buffer_add_text(&request->body,
                    "\"supportsConfigurationDoneRequest\":true,\"supportsConditionalBreakpoints\":"
                    "true,\"supportsDataBreakpoints\":true,"
                    "\"supportsSetVariable\":true,\"supportsEvaluateForHovers\":true");
    return true;
}

// Copies the argument `key`, or else `fallback`, since the debugger keeps it after the request.
static const char *lasting_text(const DapRequest *request, const char *key, const char *fallback) {
    const char *const text =
        json_text(request->arguments, key, json_text(request->arguments, fallback, ""));
    return *text ? arena_copy(request->adapter->arena, text, strlen(text)) : NULL;
}

static bool open_target(DapRequest *request, bool attaches) {
    Adapter *const adapter = request->adapter;
    const char *const board = lasting_text(request, "board", "board");
    const DebugTarget target = {.project = lasting_text(request, "project", "program"),
                                .test = lasting_text(request, "test", "test"),
                                .port = lasting_text(request, "port", "port"),
                                .attaches = attaches,
                                .seed = (uint32_t)json_integer(request->arguments, "seed", 0),
                                .options.board = board ? board_named(board) : NULL};
    if (adapter->is_open)
        return FAIL(&request->error, STATUS_USAGE, "a program is already being debugged");
    if (board && !target.options.board)
        return FAIL(&request->error, STATUS_USAGE,
                    "there is no board \"%s\"; the boards are" BOARD_NAMES, board);
    adapter->never_stops =
        !attaches && json_is(json_member(request->arguments, "noDebug"), JSON_TRUE);
    adapter->stops_on_entry =
        !adapter->never_stops && json_is(json_member(request->arguments, "stopOnEntry"), JSON_TRUE);
    adapter->is_open = debugger_open(request->debugger, adapter->arena, &target, &request->error);
    if (adapter->is_open)
        send_event(adapter, "initialized", &(Buffer){.arena = request->body.arena});
    else
        debugger_close(request->debugger);
    return adapter->is_open;
}

static bool launch(DapRequest *request) {
    return open_target(request, false);
}
static bool attach(DapRequest *request) {
    return open_target(request, true);
}

static bool resume(DapRequest *request, Motion motion) {
    request->adapter->was_halted = false;
    request->adapter->handles.count = 0;
    if (debugger_resume(request->debugger, motion,
                        (uint32_t)json_integer(request->arguments, "threadId", 1) - 1,
                        &request->error))
        return true;
    request->adapter->was_halted = request->debugger->halt;
    return false;
}

static bool configuration_done(DapRequest *request) {
    request->adapter->is_configured = true;
    return request->adapter->stops_on_entry || resume(request, MOTION_CONTINUE);
}

static bool go_on(DapRequest *request) {
    buffer_add_text(&request->body, "\"allThreadsContinued\":true");
    return resume(request, MOTION_CONTINUE);
}

static bool next(DapRequest *request) {
    return resume(request, MOTION_NEXT);
}
static bool step_in(DapRequest *request) {
    return resume(request, MOTION_STEP);
}
static bool step_out(DapRequest *request) {
    return resume(request, MOTION_FINISH);
}
static bool pause_program(DapRequest *request) {
    return debugger_pause(request->debugger, &request->error);
}
static bool accept_quietly(DapRequest *request) {
    return request != NULL;
}

static bool disconnect(DapRequest *request) {
    adapter_close(request->adapter);
    return request->adapter->is_over = true;
}

static bool dispatch(DapRequest *request, const char *command) {
    static const struct {
        const char *name;
        DapHandler *run;
        bool needs_program;
    } handlers[] = {
        {"initialize", initialize, false},
        {"launch", launch, false},
        {"attach", attach, false},
        {"disconnect", disconnect, false},
        {"setExceptionBreakpoints", accept_quietly, false},
        {"configurationDone", configuration_done, true},
        {"setBreakpoints", dap_set_breakpoints, true},
        {"dataBreakpointInfo", dap_watch_info, true},
        {"setDataBreakpoints", dap_set_watchpoints, true},
        {"continue", go_on, true},
        {"next", next, true},
        {"stepIn", step_in, true},
        {"stepOut", step_out, true},
        {"pause", pause_program, true},
        {"threads", dap_threads, true},
        {"stackTrace", dap_stack_trace, true},
        {"scopes", dap_scopes, true},
        {"variables", dap_variables, true},
        {"evaluate", dap_evaluate, true},
        {"setVariable", dap_set_variable, true},
    };
    for (size_t i = 0; i < COUNT_OF(handlers); i++) {
        if (strcmp(handlers[i].name, command) != 0)
            continue;
        if (handlers[i].needs_program && request->adapter->is_open &&
            !debugger_catch_up(request->debugger, &request->error))
            return false;
        return handlers[i].needs_program && !request->adapter->is_open
                   ? FAIL(&request->error, STATUS_USAGE, "launch or attach first")
                   : handlers[i].run(request);
    }
    return FAIL(&request->error, STATUS_USAGE, "dsc does not support the request \"%s\"", command);
}

static void answer(Adapter *adapter, Arena *arena, const Json *message) {
    const char *const command = json_text(message, "command", "");
    DapRequest request = {.adapter = adapter,
                          .debugger = &adapter->debugger,
                          .arguments = json_member(message, "arguments"),
                          .body.arena = arena};
    const bool succeeded = dispatch(&request, command);
    Buffer members = {.arena = arena};
    buffer_format(&members, "\"type\":\"response\",\"request_seq\":%lld,\"success\":%s",
                  (long long)json_integer(message, "seq", 0), succeeded ? "true" : "false");
    buffer_add_member(&members, "command", command);
    if (!succeeded)
        buffer_add_member(&members, "message", request.error.message);
    request.body.size = succeeded ? request.body.size : 0;
    send_message(adapter, &members, &request.body);
}

void adapter_handle(Adapter *adapter, Bytes message) {
    Arena arena = arena_like(adapter->arena);
    Error error;
    const Json *const root = json_parse(&arena, "a request", message, &error);
    if (!root)
        send_output(adapter, &arena, "stderr", bytes_of(error.message));
    else if (strcmp(json_text(root, "type", ""), "request") == 0)
        answer(adapter, &arena, root);
    report_changes(adapter, &arena);
    arena_free(&arena);
}

int adapter_poll(Adapter *adapter) {
    Debugger *const debugger = &adapter->debugger;
    Error error;
    if (!adapter->is_open)
        return -1;
    debugger_tidy(debugger);
    const bool is_there = debugger_poll(debugger, &error);
    report_changes(adapter, &debugger->scratch);
    if (is_there)
        return debugger_poll_ms(debugger);
    send_end(adapter, &debugger->scratch, error.message, true);
    adapter_close(adapter);
    return -1;
}

void adapter_close(Adapter *adapter) {
    if (adapter->is_open)
        debugger_close(&adapter->debugger);
    adapter->is_open = false;
    adapter->handles.count = 0;
}
