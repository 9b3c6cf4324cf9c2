// Requests that wait for their reply.
#include "dsc/host.h"
#include "dsc/settings.h"
#include "uploader/frames.h"
#include <unistd.h>

enum { FIRST_TIMEOUT_MS = 200, PROBE_LIMIT_MS = 1500, POKE_CHUNK = 256 };

// One try. Replies to earlier requests are passed over.
static Wait try_once(Connection *connection, LinkCommand command, Bytes payload, unsigned limit_ms,
                     Reply *reply, Error *error) {
    if (connection->direct) {
        connection->direct(connection->direct_context, command, payload, reply);
        return WAIT_REPLY;
    }
    Wait wait =
        frame_send(connection, command, payload, (Bytes){0}, error) ? WAIT_REPLY : WAIT_FAILED;
    while (wait == WAIT_REPLY) {
        wait = frame_await(connection, limit_ms, reply, error);
        if (wait == WAIT_REPLY && reply->tag == connection->tag && reply->command == command)
            break;
    }
    return wait;
}

static bool exchange(Connection *connection, LinkCommand command, Bytes payload, unsigned limit_ms,
                     Reply *reply, Error *error) {
    Wait wait = WAIT_TIMEOUT;
    connection->tag++;
    connection->heard_at = host_monotonic_us();
    while (wait == WAIT_TIMEOUT)
        wait = try_once(connection, command, payload, limit_ms, reply, error);
    return wait == WAIT_REPLY;
}

bool connection_exchange(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                         Error *error) {
    return exchange(connection, command, payload, SILENCE_LIMIT_MS, reply, error);
}

bool connection_request(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                        Error *error) {
    return connection_exchange(connection, command, payload, reply, error) &&
           check_result(connection, reply->result, error);
}

static bool greet(Connection *connection, unsigned limit_ms, Error *error) {
    Reply reply;
    if (!exchange(connection, LINK_HELLO, (Bytes){0}, limit_ms, &reply, error))
        return false;
    if (reply.payload.size < LINK_HELLO_SIZE || reply.payload.data[0] != LINK_VERSION)
        return FAIL(error, STATUS_BOARD,
                    "the board on %s speaks a newer link protocol than this version of dsc",
                    connection->path);
    connection->hello = hello_get(reply.payload.data);
    return true;
}

bool connection_greet(Connection *connection, Error *error) {
    return greet(connection, SILENCE_LIMIT_MS, error);
}

static bool open_within(Connection *connection, Arena *arena, const char *path, unsigned limit_ms,
                        Error *error) {
    // The first tag differs from run to run, so that it is not taken for a repeat of the last.
    *connection = (Connection){.arena = arena,
                               .path = path,
                               .descriptor = port_open(arena, path, error),
                               .tag = (uint16_t)host_monotonic_us(),
                               .timeout_ms = FIRST_TIMEOUT_MS,
                               .usual_wait_ms = FIRST_TIMEOUT_MS / 4,
                               .chunk = LINK_CHUNK};
    const bool answered = connection->descriptor >= 0 && greet(connection, limit_ms, error);
    if (answered)
        note_delivery(connection, true);
    else
        connection_close(connection);
    return answered;
}

bool connection_open(Connection *connection, Arena *arena, const char *path, Error *error) {
    return open_within(connection, arena, path, SILENCE_LIMIT_MS, error);
}
bool connection_probe(Connection *connection, Arena *arena, const char *path, Error *error) {
    return open_within(connection, arena, path, PROBE_LIMIT_MS, error);
}

void connection_close(Connection *connection) {
    if (connection->descriptor >= 0)
        close(connection->descriptor);
    connection->descriptor = -1;
}

bool connection_read(Connection *connection, uint32_t source, uint32_t offset, size_t size,
                     Bytes *bytes, Error *error) {
    Buffer read = {.arena = connection->arena};
    connection->heard_at = host_monotonic_us();
    while (read.size < size) {
        uint8_t request[8];
        Reply reply;
        put16(request, source);
        put16(request + 2, (uint32_t)MIN(size - read.size, connection->chunk));
        put32(request + 4, offset + (uint32_t)read.size);
        connection->tag++;
        const Wait wait = try_once(connection, LINK_READ, (Bytes){request, sizeof request},
                                   SILENCE_LIMIT_MS, &reply, error);
        note_delivery(connection, wait == WAIT_REPLY);
        if (wait == WAIT_TIMEOUT)
            continue;
        if (wait == WAIT_FAILED ||
            !check_result(connection,
                          reply.payload.size || reply.result ? reply.result : LINK_REFUSED, error))
            return false;
        buffer_add_bytes(&read, reply.payload);
    }
    *bytes = (Bytes){(const uint8_t *)buffer_text(&read), size};
    return true;
}

bool connection_read_symbols(Connection *connection, DebugInfo *info, Error *error) {
    const uint32_t size = MIN(connection->hello.parts[PART_SYMBOLS].size, SYMBOLS_LIMIT);
    Bytes packed;
    return check_result(connection, size ? LINK_OK : LINK_NO_PROGRAM, error) &&
           connection_read(connection, PART_SYMBOLS, 0, size, &packed, error) &&
           symbols_unpack(connection->arena, packed, info, error);
}

bool connection_get(Connection *connection, const VariableInfo *variable, Bytes *bytes,
                    Error *error) {
    if (!variable_is_port(variable))
        return connection_read(connection, SOURCE_MEMORY, variable->address,
                               variable_size(variable), bytes, error);
    const uint8_t request[] = {(uint8_t)variable->address, variable->home == HOME_ANALOG};
    Reply reply;
    if (!connection_request(connection, LINK_PORT_GET, (Bytes){request, sizeof request}, &reply,
                            error))
        return false;
    *bytes = (Bytes){
        (const uint8_t *)arena_copy(connection->arena, reply.payload.data, reply.payload.size),
        reply.payload.size};
    return true;
}

bool connection_set(Connection *connection, const VariableInfo *variable, Bytes bytes,
                    Error *error) {
    uint8_t request[4 + POKE_CHUNK] = {(uint8_t)variable->address,
                                       variable_is_port(variable) && get32(bytes.data)};
    Reply reply;
    if (variable_is_port(variable))
        return connection_request(connection, LINK_PORT_SET, (Bytes){request, 2}, &reply, error);
    for (size_t done = 0; done < bytes.size; done += POKE_CHUNK) {
        const size_t size = MIN(bytes.size - done, POKE_CHUNK);
        put32(request, variable->address + (uint32_t)done);
        memcpy(request + 4, bytes.data + done, size);
        if (!connection_request(connection, LINK_POKE, (Bytes){request, 4 + size}, &reply, error))
            return false;
    }
    return true;
}
