// Reads call stacks, and finds the variables of a frame. machine.h describes the layout.
#include "dsc/characters.h"
#include "tools/debugger/core.h"

uint32_t debugger_thread_count(const Debugger *debugger) {
    uint32_t count = 0;
    while (count < debugger->info.routines.count && debugger->info.routines.items[count].is_thread)
        count++;
    return count;
}

static bool add_frame(Debugger *debugger, CallStack *stack, Frame frame, Error *error) {
    frame.routine = routine_at(&debugger->info, frame.position);
    if (!frame.routine)
        return FAIL(error, STATUS_BOARD,
                    "the board's program has changed; start the debugger again");
    frame.line = statement_at(frame.routine, frame.position).line;
    PUSH(&debugger->scratch, stack->frames, frame);
    return true;
}

// A frame that has only just been called has not opened its local area yet.
static Frame caller_of(const Frame *callee, uint32_t link) {
    const uint32_t area_size =
        callee->position == callee->routine->start ? 0 : callee->routine->area_size;
    return (Frame){.thread = callee->thread,
                   .position = (link >> 8) - 1,
                   .slots = callee->slots - 4 * ((link & 0xFF) + 1),
                   .area = callee->area + area_size};
}

bool debugger_stack(Debugger *debugger, uint32_t thread, CallStack *stack, Error *error) {
    Bytes record;
    Bytes slots;
    if (thread >= debugger_thread_count(debugger))
        return FAIL(error, STATUS_USAGE, "there is no thread %u", thread + 1);
    if (!connection_read(&debugger->connection, SOURCE_THREADS, thread * LINK_THREAD_SIZE,
                         LINK_THREAD_SIZE, &record, error))
        return false;
    const uint32_t bottom = get32(record.data + 12);
    Frame frame = {.thread = thread,
                   .position = get32(record.data) >> 8,
                   .slots = get32(record.data + 4),
                   .area = get32(record.data + 8)};
    *stack = (CallStack){.state = (ThreadState)record.data[0]};
    // A thread that is held up is shown at the statement that holds it, and an idle one at its top.
    if (stack->state == THREAD_IDLE || (stack->state == THREAD_STOPPED && !frame.position))
        frame.position = debugger->info.routines.items[thread].start;
    else if (stack->state == THREAD_SLEEPING || stack->state == THREAD_WAITING ||
             stack->state == THREAD_STOPPED)
        frame.position--;
    if (frame.slots - bottom > RAM_LIMIT)
        return FAIL(error, STATUS_BOARD, "the board reports an impossible stack");
    if (!connection_read(&debugger->connection, SOURCE_MEMORY, bottom, frame.slots - bottom, &slots,
                         error) ||
        !add_frame(debugger, stack, frame, error))
        return false;
    for (const Frame *top = stack->frames.items; top->slots - bottom - 4 < slots.size;
         top = &stack->frames.items[stack->frames.count - 1])
        if (!add_frame(debugger, stack,
                       caller_of(top, get32(slots.data + (top->slots - bottom - 4))), error))
            return false;
    return true;
}

// A reference has the real size, which gives its first dimension.
static bool follow_reference(Debugger *debugger, VariableInfo *variable, Error *error) {
    Bytes slots;
    if (!connection_read(&debugger->connection, SOURCE_MEMORY, variable->address, 8, &slots, error))
        return false;
    variable->address = get32(slots.data);
    variable->dimensions[0] = 1;
    variable->dimensions[0] =
        MIN(get32(slots.data + 4), RAM_LIMIT) / MAX(variable_size(variable), 1);
    return true;
}

bool debugger_place(Debugger *debugger, const Frame *frame, const VariableInfo *variable,
                    DebugPlace *place, Error *error) {
    *place = (DebugPlace){*variable, variable->home == HOME_SLOT};
    if (variable->home < HOME_SLOT || variable_is_port(variable))
        return true;
    if (!frame)
        return FAIL(error, STATUS_USAGE, "%s is local to a routine", variable->name);
    place->variable.home = HOME_RAM;
    place->variable.address = variable->home == HOME_AREA ? frame->area + variable->address
                                                          : frame->slots + 4 * variable->address;
    return variable->home != HOME_REFERENCE || follow_reference(debugger, &place->variable, error);
}

bool place_read(Debugger *debugger, const DebugPlace *place, Bytes *bytes, Error *error) {
    return connection_get(&debugger->connection, &place->variable, bytes, error);
}

static bool holds_only_text(Bytes bytes) {
    for (uint32_t c = 0; bytes.size;) {
        const size_t length = utf8_decode(bytes, &c);
        if (c && ((length == 1 && c >= 0x7F) || (c < ' ' && !is_one_of((int)c, "\t\r\n"))))
            return false;
        bytes = bytes_after(bytes, length);
    }
    return true;
}

// A string may hold a message of any bytes, of which its text shows only those before a zero.
static void add_bytes_if_hidden(Bytes stored, bool shows_leftovers, Buffer *out) {
    Bytes used = stored;
    while (used.size && !used.data[used.size - 1])
        used.size--;
    if (holds_only_text(used) && !(shows_leftovers && bytes_find(used, 0) < used.size))
        return;
    buffer_add_text(out, " (hex");
    for (size_t i = 0; i < used.size; i++)
        buffer_format(out, " %02X", used.data[i]);
    buffer_add_text(out, used.size < stored.size ? ", then zeros)" : ")");
}

bool place_show(Debugger *debugger, const DebugPlace *place, bool shows_leftovers,
                const char **value, Error *error) {
    Buffer json = {.arena = &debugger->scratch};
    Bytes stored;
    if (!place_read(debugger, place, &stored, error))
        return false;
    variable_write_json(&place->variable, stored, &json);
    if (place->variable.type == VALUE_STRING)
        add_bytes_if_hidden(stored, shows_leftovers, &json);
    *value = buffer_text(&json);
    return true;
}

bool debugger_show(Debugger *debugger, const DebugPlace *place, const char **value, Error *error) {
    return place_show(debugger, place, false, value, error);
}
