// Answers the debug adapter's requests for breakpoints and watchpoints. Each request replaces a
// whole set. A point that cannot be placed is reported, and spoils no other.
#include "tools/debugger/dap.h"

static void add_refusal(DapRequest *request) {
    buffer_add_text(&request->body, "{\"verified\":false");
    buffer_add_member(&request->body, "message", request->error.message);
    buffer_add_byte(&request->body, '}');
}

static bool may_stop(DapRequest *request) {
    return !request->adapter->never_stops ||
           FAIL(&request->error, STATUS_USAGE, "the program is running without debugging");
}

bool dap_set_breakpoints(DapRequest *request) {
    const char *const path = json_text(json_member(request->arguments, "source"), "path", "");
    const uint32_t shift = request->adapter->lines_start_at_zero;
    if (!debugger_clear_file(request->debugger, path, &request->error))
        return false;
    buffer_add_text(&request->body, "\"breakpoints\":[");
    JSON_EACH (wanted, json_member(request->arguments, "breakpoints")) {
        const Breakpoint *const made =
            !may_stop(request)
                ? NULL
                : debugger_break(request->debugger, path,
                                 (uint32_t)json_integer(wanted, "line", 0) + shift,
                                 json_text(wanted, "condition", ""), &request->error);
        buffer_add_separator(&request->body);
        if (made)
            buffer_format(&request->body, "{\"verified\":true,\"id\":%u,\"line\":%u}", made->id,
                          made->line - shift);
        else
            add_refusal(request);
    }
    buffer_add_byte(&request->body, ']');
    return true;
}

bool dap_set_watchpoints(DapRequest *request) {
    Debugger *const debugger = request->debugger;
    while (debugger->watchpoint_count)
        if (!debugger_delete(debugger, debugger->watchpoints[0].id, &request->error))
            return false;
    buffer_add_text(&request->body, "\"breakpoints\":[");
    JSON_EACH (wanted, json_member(request->arguments, "breakpoints")) {
        const Watchpoint *const made =
            !may_stop(request)
                ? NULL
                : debugger_watch(debugger, NULL, json_text(wanted, "dataId", ""), &request->error);
        buffer_add_separator(&request->body);
        if (made)
            buffer_format(&request->body, "{\"verified\":true,\"id\":%u}", made->id);
        else
            add_refusal(request);
    }
    buffer_add_byte(&request->body, ']');
    return true;
}
