// Answers the debug adapter's requests about threads, frames and variables. An array of several
// dimensions opens one dimension at a time.
#include "dsc/symbols/faults.h"
#include "dsc/symbols/settings.h"
#include "tools/debugger/dap.h"
#include <stdlib.h>

enum { PREVIEW_LIMIT = 200, FRAME_PAGE_LIMIT = 1000 };

static size_t new_handle(const DapRequest *request, Handle handle) {
    PUSH(request->adapter->arena, request->adapter->handles, handle);
    return request->adapter->handles.count;
}

// Returns NULL if the argument `key` is no handle.
static const Handle *handle_argument(const DapRequest *request, const char *key) {
    const uint64_t index = (uint64_t)json_integer(request->arguments, key, 0) - 1;
    return index < request->adapter->handles.count ? &request->adapter->handles.items[index] : NULL;
}

// Copies the handle out, because making more handles moves them.
static bool take_handle(DapRequest *request, const char *key, Handle *handle) {
    const Handle *const found = handle_argument(request, key);
    *handle = found ? *found : (Handle){0};
    return found || FAIL(&request->error, STATUS_USAGE,
                         "the program has run on since that %s was given out", key);
}

static const Frame *frame_of(const Handle *handle) {
    return handle && handle->kind == HANDLE_FRAME ? &handle->frame : NULL;
}

bool dap_threads(DapRequest *request) {
    buffer_add_text(&request->body, "\"threads\":[");
    for (uint32_t i = 0; i < debugger_thread_count(request->debugger); i++) {
        buffer_add_separator(&request->body);
        buffer_format(&request->body, "{\"id\":%u", i + 1);
        buffer_add_member(&request->body, "name", request->debugger->info.routines.items[i].name);
        buffer_add_byte(&request->body, '}');
    }
    buffer_add_byte(&request->body, ']');
    return true;
}

// A full path stays as the editor gave it, or it would open a file in a linked folder a second
// time.
static const char *path_for_editor(Arena *arena, const char *path) {
    return path_root_length(path) && !strstr(path, "/./") && !strstr(path, "/../")
               ? path
               : os_real_path(arena, path);
}

static void add_frame(DapRequest *request, const Frame *frame, ThreadState state) {
    Buffer *const body = &request->body;
    const Source *const source = debugger_source(request->debugger, frame->routine);
    const char *const path = source ? path_for_editor(body->arena, source->path) : NULL;
    buffer_add_separator(body);
    buffer_format(body, "{\"id\":%zu,\"line\":%u,\"column\":%d",
                  new_handle(request, (Handle){.kind = HANDLE_FRAME, .frame = *frame}),
                  frame->line - request->adapter->lines_start_at_zero,
                  !request->adapter->columns_start_at_zero);
    buffer_add_member(
        body, "name",
        state > THREAD_IDLE
            ? frame->routine->name
            : arena_format(body->arena, "%s (%s)", frame->routine->name, thread_state_text(state)));
    buffer_add_text(body, ",\"source\":{");
    buffer_add_member(body, "name", request->debugger->info.files.items[frame->routine->file]);
    if (path)
        buffer_add_member(body, "path", path);
    buffer_add_text(body, "}}");
}

bool dap_stack_trace(DapRequest *request) {
    const size_t start = (size_t)json_integer(request->arguments, "startFrame", 0);
    const size_t levels = (size_t)json_integer(request->arguments, "levels", 0);
    CallStack stack;
    if (!debugger_stack(request->debugger,
                        (uint32_t)json_integer(request->arguments, "threadId", 1) - 1, &stack,
                        &request->error))
        return false;
    buffer_format(&request->body, "\"totalFrames\":%zu,\"stackFrames\":[", stack.frames.count);
    for (size_t i = start;
         i < stack.frames.count && i - start < (levels ? levels : FRAME_PAGE_LIMIT); i++)
        add_frame(request, &stack.frames.items[i], stack.state);
    buffer_add_byte(&request->body, ']');
    return true;
}

bool dap_scopes(DapRequest *request) {
    static const char *const names[] = {
        [HANDLE_FRAME] = "Locals", [HANDLE_GLOBALS] = "Globals", [HANDLE_PORTS] = "Ports"};
    Handle handle;
    if (!take_handle(request, "frameId", &handle))
        return false;
    buffer_add_text(&request->body, "\"scopes\":[");
    for (handle.kind = handle.frame.routine ? HANDLE_FRAME : HANDLE_GLOBALS;
         handle.kind < COUNT_OF(names); handle.kind++) {
        buffer_add_separator(&request->body);
        buffer_format(&request->body,
                      "{\"name\":\"%s\",\"expensive\":false,\"variablesReference\":%zu}",
                      names[handle.kind], new_handle(request, handle));
    }
    buffer_add_byte(&request->body, ']');
    return true;
}

static bool add_value(DapRequest *request, const char *key, const DebugPlace *place) {
    const bool is_array = place->variable.rank && place->variable.type != VALUE_STRING;
    const char *value = NULL;
    if (!debugger_show(request->debugger, place, &value, &request->error))
        return false;
    buffer_add_member(&request->body, key,
                      is_array && strlen(value) > PREVIEW_LIMIT
                          ? arena_format(request->body.arena, "%.*s...", PREVIEW_LIMIT, value)
                          : value);
    buffer_add_member(&request->body, "type",
                      variable_type_text(request->body.arena, &place->variable));
    buffer_format(&request->body, ",\"variablesReference\":%zu",
                  is_array ? new_handle(request, (Handle){.kind = HANDLE_ARRAY, .array = *place})
                           : 0);
    return true;
}

static bool add_variable(DapRequest *request, const char *name, const DebugPlace *place) {
    buffer_add_separator(&request->body);
    buffer_add_byte(&request->body, '{');
    buffer_add_member(&request->body, "name", name);
    const bool is_known = add_value(request, "value", place);
    buffer_add_byte(&request->body, '}');
    return is_known;
}

static DebugPlace element_of(DebugPlace array, uint32_t index) {
    VariableInfo *const element = &array.variable;
    element->rank--;
    memmove(element->dimensions, element->dimensions + 1,
            sizeof element->dimensions - sizeof *element->dimensions);
    element->address += index * variable_size(element);
    return array;
}

static const VariableInfos *variables_of(const DapRequest *request, const Handle *handle) {
    return handle->kind == HANDLE_FRAME ? &handle->frame.routine->locals
                                        : &request->debugger->info.globals;
}

static bool add_elements(DapRequest *request, const DebugPlace *array) {
    for (uint32_t i = 0; i < array->variable.dimensions[0]; i++) {
        const DebugPlace element = element_of(*array, i);
        if (!add_variable(request, arena_format(request->body.arena, "[%u]", i), &element))
            return false;
    }
    return true;
}

static bool add_scope(DapRequest *request, const Handle *handle) {
    EACH (const VariableInfo, variable, *variables_of(request, handle)) {
        DebugPlace place;
        if (variable_is_port(variable) != (handle->kind == HANDLE_PORTS))
            continue;
        if (!debugger_place(request->debugger, frame_of(handle), variable, &place,
                            &request->error) ||
            !add_variable(request, variable->name, &place))
            return false;
    }
    return true;
}

bool dap_variables(DapRequest *request) {
    Handle handle;
    buffer_add_text(&request->body, "\"variables\":[");
    const bool is_known = take_handle(request, "variablesReference", &handle) &&
                          (handle.kind == HANDLE_ARRAY ? add_elements(request, &handle.array)
                                                       : add_scope(request, &handle));
    buffer_add_byte(&request->body, ']');
    return is_known;
}

bool dap_evaluate(DapRequest *request) {
    const char *const text = json_text(request->arguments, "expression", "");
    const Frame *const frame = frame_of(handle_argument(request, "frameId"));
    const char *value = NULL;
    DebugPlace place;
    if (!debugger_evaluate(request->debugger, frame, text, &value, &request->error))
        return false;
    if (*value == '[' && debugger_find(request->debugger, frame, text, &place, &request->error))
        return add_value(request, "result", &place);
    buffer_add_member(&request->body, "result", value);
    buffer_add_text(&request->body, ",\"variablesReference\":0");
    return true;
}

static bool find_child(DapRequest *request, const Handle *parent, const char *name,
                       DebugPlace *place) {
    if (parent->kind != HANDLE_ARRAY)
        return debugger_find(request->debugger, frame_of(parent), name, place, &request->error);
    const unsigned long index = strtoul(name + (*name == '['), NULL, 10);
    *place = element_of(parent->array, (uint32_t)index);
    return index < parent->array.variable.dimensions[0] ||
           FAIL(&request->error, STATUS_USAGE, "there is no element %s", name);
}

bool dap_set_variable(DapRequest *request) {
    Handle parent;
    DebugPlace place;
    return take_handle(request, "variablesReference", &parent) &&
           find_child(request, &parent, json_text(request->arguments, "name", ""), &place) &&
           debugger_assign(request->debugger, frame_of(&parent), &place,
                           json_text(request->arguments, "value", ""), &request->error) &&
           add_value(request, "value", &place);
}

// An editor keeps the id between sessions, so it is a name, and only globals and ports have one.
bool dap_watch_info(DapRequest *request) {
    const Handle *const parent = handle_argument(request, "variablesReference");
    const char *const name = json_text(request->arguments, "name", "");
    DebugPlace place;
    const bool is_global =
        (!parent || parent->kind == HANDLE_GLOBALS || parent->kind == HANDLE_PORTS) &&
        debugger_find(request->debugger, NULL, name, &place, &request->error);
    if (is_global)
        buffer_add_member(&request->body, "dataId", name);
    else
        buffer_add_text(&request->body, "\"dataId\":null");
    buffer_add_member(&request->body, "description",
                      is_global ? name : "only a global or a port can be watched");
    buffer_add_text(&request->body, ",\"accessTypes\":[\"write\"],\"canPersist\":true");
    return true;
}
