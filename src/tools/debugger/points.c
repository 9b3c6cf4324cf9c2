// Keeps the breakpoints and watchpoints, and sends them to the board.
#include "tools/debugger/core.h"
#include <stdio.h>

// A line is entered at each of its statements that does not follow another of the same line.
static bool enters_line(const RoutineInfo *routine, const LineInfo *statement,
                        const Breakpoint *breakpoint) {
    return routine->file == breakpoint->file && statement->line == breakpoint->line &&
           (statement == routine->lines.items || statement[-1].line != statement->line);
}

static void add_positions(const DebugInfo *info, const Breakpoint *breakpoint, Buffer *payload) {
    EACH (const RoutineInfo, routine, info->routines)
        EACH (const LineInfo, statement, routine->lines)
            if (enters_line(routine, statement, breakpoint))
                buffer_add_binary(payload, 4, statement->position);
}

static void add_watch(const VariableInfo *variable, Buffer *payload) {
    buffer_add_byte(payload, variable->home == HOME_PORT     ? WATCH_PORT
                             : variable->home == HOME_ANALOG ? WATCH_ANALOG
                                                             : WATCH_MEMORY);
    buffer_add_binary(payload, 3, variable->address);
    buffer_add_binary(payload, 4, variable_size(variable));
}

bool points_send(Debugger *debugger, Error *error) {
    Buffer payload = {.arena = &debugger->scratch};
    buffer_add_byte(&payload, 0);
    for (uint32_t i = 0; i < debugger->breakpoint_count; i++)
        add_positions(&debugger->info, &debugger->breakpoints[i], &payload);
    if (payload.size / 4 > DEBUG_BREAKPOINT_LIMIT)
        return FAIL(error, STATUS_USAGE, "a board holds at most %d breakpoints",
                    DEBUG_BREAKPOINT_LIMIT);
    payload.data[0] = (uint8_t)(payload.size / 4);
    for (uint32_t i = 0; i < debugger->watchpoint_count; i++)
        add_watch(&debugger->watchpoints[i].place.variable, &payload);
    return debugger_request(debugger, LINK_DEBUG_SET, buffer_bytes(&payload), error);
}

static bool is_tail_of(const char *tail, const char *path) {
    const size_t skipped = strlen(path) - MIN(strlen(tail), strlen(path));
    return compare_any_case(path + skipped, tail) == 0 && (!skipped || path[skipped - 1] == '/');
}

static bool find_file(Debugger *debugger, const char *typed, uint32_t *file) {
    const char *const path = path_from_user(&debugger->scratch, typed);
    const Strings *const files = &debugger->info.files;
    const char *const real = os_real_path(&debugger->scratch, path);
    for (*file = 0; real && debugger->compilation && *file < files->count; ++*file) {
        const char *const own = os_real_path(
            &debugger->scratch, path_join(&debugger->scratch, debugger->compilation->project.folder,
                                          files->items[*file]));
        if (own && strcmp(own, real) == 0)
            return true;
    }
    for (*file = 0; *file < files->count; ++*file)
        if (compare_any_case(path, files->items[*file]) == 0)
            return true;
    for (*file = 0; *file < files->count; ++*file)
        if (is_tail_of(path, files->items[*file]) ||
            (!debugger->compilation && is_tail_of(files->items[*file], path)))
            return true;
    return false;
}

// The first line with code at or after `line`, in the routine that it belongs to, or 0.
static uint32_t line_with_code(const DebugInfo *info, uint32_t file, uint32_t line) {
    uint32_t found = 0;
    EACH (const RoutineInfo, routine, info->routines)
        EACH (const LineInfo, statement, routine->lines)
            if (routine->file == file && routine->line <= line && statement->line >= line &&
                (!found || statement->line < found))
                found = statement->line;
    return found;
}

static bool make_breakpoint(Debugger *debugger, const char *path, uint32_t line,
                            const char *condition, Breakpoint *made, Error *error) {
    if (!find_file(debugger, path, &made->file))
        return FAIL(error, STATUS_USAGE, "the program has no code from a file %s", path);
    made->line = line_with_code(&debugger->info, made->file, line);
    if (!made->line)
        return FAIL(error, STATUS_USAGE, "there is no code at %s:%u", path, line);
    if (snprintf(made->condition, sizeof made->condition, "%s", condition) >=
        (int)sizeof made->condition)
        return FAIL(error, STATUS_USAGE, "a condition has at most %zu characters",
                    sizeof made->condition - 1);
    return !*condition || expression_is_sound(debugger, condition, error);
}

const Breakpoint *debugger_break(Debugger *debugger, const char *path, uint32_t line,
                                 const char *condition, Error *error) {
    Breakpoint made = {.id = debugger->last_id + 1};
    error_set(error, STATUS_USAGE, "a board holds at most %d breakpoints", DEBUG_BREAKPOINT_LIMIT);
    if (debugger->breakpoint_count == DEBUG_BREAKPOINT_LIMIT ||
        !make_breakpoint(debugger, path, line, condition, &made, error))
        return NULL;
    debugger->breakpoints[debugger->breakpoint_count++] = made;
    if (!points_send(debugger, error)) {
        debugger->breakpoint_count--;
        return NULL;
    }
    debugger->last_id++;
    return &debugger->breakpoints[debugger->breakpoint_count - 1];
}

bool debugger_clear_file(Debugger *debugger, const char *path, Error *error) {
    uint32_t file = 0;
    uint32_t kept = 0;
    if (!find_file(debugger, path, &file))
        return true;
    for (uint32_t i = 0; i < debugger->breakpoint_count; i++)
        if (debugger->breakpoints[i].file != file)
            debugger->breakpoints[kept++] = debugger->breakpoints[i];
    debugger->breakpoint_count = kept;
    return points_send(debugger, error);
}

bool debugger_delete(Debugger *debugger, uint32_t id, Error *error) {
    uint32_t breakpoints = 0;
    uint32_t watchpoints = 0;
    for (uint32_t i = 0; i < debugger->breakpoint_count; i++)
        if (debugger->breakpoints[i].id != id)
            debugger->breakpoints[breakpoints++] = debugger->breakpoints[i];
    for (uint32_t i = 0; i < debugger->watchpoint_count; i++)
        if (debugger->watchpoints[i].id != id)
            debugger->watchpoints[watchpoints++] = debugger->watchpoints[i];
    if (breakpoints == debugger->breakpoint_count && watchpoints == debugger->watchpoint_count)
        return FAIL(error, STATUS_USAGE, "there is no breakpoint or watchpoint %u", id);
    debugger->breakpoint_count = breakpoints;
    debugger->watchpoint_count = watchpoints;
    return points_send(debugger, error);
}

const Breakpoint *breakpoint_hit(Debugger *debugger, const Frame *frame) {
    for (const Breakpoint *each = debugger->breakpoints;
         each < debugger->breakpoints + debugger->breakpoint_count; each++) {
        const char *value = "1";
        Error error;
        if (each->file != frame->routine->file || each->line != frame->line)
            continue;
        if (*each->condition &&
            !debugger_evaluate(debugger, frame, each->condition, &value, &error))
            snprintf(debugger->detail, sizeof debugger->detail,
                     "its condition cannot be worked out: %.900s", error.message);
        if (strcmp(value, "0") != 0)
            return each;
    }
    return NULL;
}

bool watchpoint_update(Debugger *debugger, Watchpoint *watchpoint, Error *error) {
    const char *value = NULL;
    if (!debugger_show(debugger, &watchpoint->place, &value, error))
        return false;
    char before[sizeof watchpoint->value];
    memcpy(before, watchpoint->value, sizeof before);
    snprintf(watchpoint->value, sizeof watchpoint->value, "%s", value);
    debugger->hit = watchpoint->id;
    const char *const change = arena_format(&debugger->scratch, "%s changed from %s to %s",
                                            watchpoint->name, before, watchpoint->value);
    snprintf(debugger->detail, sizeof debugger->detail, "%s",
             debugger->halt == HALT_WATCH ? change : "");
    return true;
}

static bool is_function_local(Debugger *debugger, const Frame *frame, const char *name) {
    const VariableInfo *const local =
        frame && !frame->routine->is_thread
            ? variable_named(&frame->routine->locals,
                             arena_copy(&debugger->scratch, name, strcspn(name, "[ ")))
            : NULL;
    return local && local->home >= HOME_SLOT;
}

const Watchpoint *debugger_watch(Debugger *debugger, const Frame *frame, const char *name,
                                 Error *error) {
    Watchpoint made = {.id = debugger->last_id + 1};
    const char *value = NULL;
    if (debugger->watchpoint_count == DEBUG_WATCH_LIMIT) {
        error_set(error, STATUS_USAGE, "a board holds at most %d watchpoints", DEBUG_WATCH_LIMIT);
        return NULL;
    }
    error_set(error, STATUS_USAGE, "%s lasts only as long as this call, so it cannot be watched",
              name);
    if (is_function_local(debugger, frame, name) ||
        !debugger_find(debugger, frame, name, &made.place, error) ||
        !debugger_show(debugger, &made.place, &value, error))
        return NULL;
    snprintf(made.name, sizeof made.name, "%s", name);
    snprintf(made.value, sizeof made.value, "%s", value);
    debugger->last_id++;
    debugger->watchpoints[debugger->watchpoint_count++] = made;
    return points_send(debugger, error) ? &debugger->watchpoints[debugger->watchpoint_count - 1]
                                        : NULL;
}
