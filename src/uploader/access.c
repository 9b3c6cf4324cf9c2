// Reads and changes the variables and ports of a running program, over the link.
#include "dsc/os/console.h"
#include "uploader/frames.h"

enum { POKE_CHUNK = 256 };

// What a port variable stands for, once a flexport's mode is known.
typedef struct {
    enum { TARGET_DIGITAL, TARGET_ANALOG, TARGET_READ_ONLY } kind;
    uint32_t port;
    const char *nature; // Of one that is read-only.
} PortTarget;

static bool read_port(Connection *connection, uint32_t port, bool is_analog, Bytes *bytes,
                      Error *error) {
    const uint8_t request[] = {(uint8_t)port, is_analog};
    Reply reply;
    if (!connection_request(connection, LINK_PORT_GET, (Bytes){request, sizeof request}, &reply,
                            error) ||
        !check_result(connection, reply.payload.size < 4 ? LINK_MALFORMED : LINK_OK, error))
        return false;
    *bytes = (Bytes){(const uint8_t *)arena_copy(connection->arena, reply.payload.data, 4), 4};
    return true;
}

bool connection_get(Connection *connection, const VariableInfo *variable, Bytes *bytes,
                    Error *error) {
    return variable_is_port(variable)
               ? read_port(connection, variable->address, variable->home == HOME_ANALOG, bytes,
                           error)
               : connection_read(connection, SOURCE_MEMORY, variable->address,
                                 variable_size(variable), bytes, error);
}

static PortTarget read_only(const char *nature) {
    return (PortTarget){.kind = TARGET_READ_ONLY, .nature = nature};
}

static PortTarget flexport_target(uint32_t line, uint32_t mode) {
    if (flex_mode_is_analog(mode))
        return (PortTarget){.kind = TARGET_ANALOG, .port = line + 1};
    return mode >= FLEX_COUNTER
               ? read_only("a counter of pulses")
               : (PortTarget){.kind = TARGET_DIGITAL, .port = PORT_FIRST_LINE + line};
}

static PortTarget fixed_target(const Hello *hello, const VariableInfo *variable) {
    const uint32_t port = variable->address;
    if (port > PORT_LAST)
        return read_only("the status of a flexport");
    if (port >= PORT_FIRST_DSX && (variable->home == HOME_ANALOG || hello->flags & HELLO_DSX_PORTS))
        return read_only("an input of a dSx module");
    if (port == PORT_FORGET_CHANGES)
        return read_only("port 0");
    return (PortTarget){.kind = variable->home == HOME_ANALOG ? TARGET_ANALOG : TARGET_DIGITAL,
                        .port = port};
}

static bool find_target(Connection *connection, const VariableInfo *variable, PortTarget *target,
                        Error *error) {
    const uint32_t line = variable->address - PORT_FLEX - 1;
    Bytes status;
    if (line >= FLEX_LINES) {
        *target = fixed_target(&connection->hello, variable);
        return true;
    }
    if (!read_port(connection, variable->address + FLEX_LINES, false, &status, error))
        return false;
    *target = flexport_target(line, get32(status.data) & FLEX_MODE_MASK);
    return true;
}

static bool check_analog(const Connection *connection, const char *name, uint32_t port,
                         int32_t value, Error *error) {
    const Board *const board = board_with_id(connection->hello.board);
    if (!board || !(connection->hello.flags & HELLO_EMULATED_INPUTS))
        return FAIL(error, STATUS_PROJECT,
                    "%s is an analogue input, and can only be read on %s; only an emulator with "
                    "current firmware and no --io lets it be set",
                    name, connection->path);
    const int32_t highest = board_highest_reading(board, port);
    if (!highest)
        return FAIL(error, STATUS_PROJECT, "%s is analogue input %u, which a %s does not have",
                    name, port, board->name);
    return (value >= 0 && value <= highest) ||
           FAIL(error, STATUS_PROJECT, "%s is an analogue input that reads from 0 to %d, not %d",
                name, highest, value);
}

static bool check_port(Connection *connection, const VariableInfo *variable, int32_t value,
                       PortTarget *target, Error *error) {
    if (!find_target(connection, variable, target, error))
        return false;
    if (target->kind == TARGET_READ_ONLY)
        return FAIL(error, STATUS_PROJECT, "%s is %s, and can only be read", variable->name,
                    target->nature);
    return target->kind == TARGET_DIGITAL ||
           check_analog(connection, variable->name, target->port, value, error);
}

bool connection_can_set(Connection *connection, const VariableInfo *variable, Bytes bytes,
                        Error *error) {
    PortTarget target;
    return !variable_is_port(variable) ||
           check_port(connection, variable, get_signed(bytes.data, 4), &target, error);
}

static bool set_input(Connection *connection, PortTarget target, int32_t value, Error *error) {
    uint8_t request[LINK_INPUT_SIZE] = {(uint8_t)target.port, target.kind == TARGET_ANALOG};
    put16(request + 2, (uint32_t)value);
    return connection_request(connection, LINK_INPUT_SET, (Bytes){request, sizeof request},
                              &(Reply){0}, error);
}

// A line reads 1 while either its output or what is wired to it is on.
static bool clear_line(Connection *connection, const char *name, PortTarget target, Error *error) {
    Bytes level;
    if (connection->hello.flags & HELLO_EMULATED_INPUTS)
        return set_input(connection, target, 0, error);
    if (!read_port(connection, target.port, false, &level, error))
        return false;
    if (get32(level.data))
        say("warning: the output of %s was switched off, but the line still reads 1: its input or "
            "the program keeps it on",
            name);
    return true;
}

static bool set_port(Connection *connection, const VariableInfo *variable, int32_t value,
                     Error *error) {
    PortTarget target;
    if (!check_port(connection, variable, value, &target, error))
        return false;
    if (target.kind == TARGET_ANALOG)
        return set_input(connection, target, value, error);
    const uint8_t request[] = {(uint8_t)target.port, value != 0};
    const bool is_line = target.port >= PORT_FIRST_LINE && target.port < PORT_FIRST_VIRTUAL;
    return connection_request(connection, LINK_PORT_SET, (Bytes){request, sizeof request},
                              &(Reply){0}, error) &&
           (value || !is_line || clear_line(connection, variable->name, target, error));
}

static bool poke(Connection *connection, const VariableInfo *variable, Bytes bytes, Error *error) {
    uint8_t request[4 + POKE_CHUNK];
    for (size_t done = 0; done < bytes.size; done += POKE_CHUNK) {
        const size_t size = MIN(bytes.size - done, POKE_CHUNK);
        put32(request, variable->address + (uint32_t)done);
        memcpy(request + 4, bytes.data + done, size);
        if (!connection_request(connection, LINK_POKE, (Bytes){request, 4 + size}, &(Reply){0},
                                error))
            return done && FAIL(error, STATUS_BOARD, "only part of %s was written: %s",
                                variable->name, error->message);
    }
    return true;
}

// A value that takes several requests is written with the program stopped, so that it never sees a
// part.
static bool set_memory(Connection *connection, const VariableInfo *variable, Bytes bytes,
                       Error *error) {
    connection->has_unsaved |= variable_is_saved(variable);
    if (bytes.size <= POKE_CHUNK || connection->is_holding || connection->is_debugging ||
        connection->is_paused)
        return poke(connection, variable, bytes, error);
    return connection_request(connection, LINK_HOLD, (Bytes){0}, &(Reply){0}, error) &&
           poke(connection, variable, bytes, error) &&
           connection_request(connection, LINK_RELEASE, (Bytes){0}, &(Reply){0}, error);
}

bool connection_set(Connection *connection, const VariableInfo *variable, Bytes bytes,
                    Error *error) {
    return variable_is_port(variable)
               ? set_port(connection, variable, get_signed(bytes.data, 4), error)
               : set_memory(connection, variable, bytes, error);
}

// LINK_RELEASE saves what is pending, whether or not the program is held.
bool connection_save(Connection *connection, Error *error) {
    if ((connection->has_unsaved || connection->is_holding) &&
        !connection_request(connection, LINK_RELEASE, (Bytes){0}, &(Reply){0}, error))
        return FAIL(error, STATUS_BOARD, "the values were set, but a power cut may lose them: %s",
                    error->message);
    connection->has_unsaved = false;
    return true;
}
