// Starts and closes a connection, and sends requests that wait for their reply.
#include "dsc/symbols/settings.h"
#include "uploader/frames.h"

enum { FIRST_TIMEOUT_MS = 200 };

// Sends the request once and waits for its reply, passing over replies to earlier requests.
static Wait try_once(Connection *connection, LinkCommand command, Bytes payload, unsigned limit_ms,
                     Reply *reply, Error *error) {
    Wait wait =
        frame_send(connection, command, payload, (Bytes){0}, error) ? WAIT_REPLY : WAIT_FAILED;
    while (wait == WAIT_REPLY) {
        wait = frame_await(connection, limit_ms, reply, error);
        if (wait == WAIT_REPLY && reply->tag == connection->tag && reply->command == command)
            break;
    }
    return wait;
}

bool exchange_within(Connection *connection, LinkCommand command, Bytes payload, unsigned limit_ms,
                     Reply *reply, Error *error) {
    Wait wait = WAIT_TIMEOUT;
    connection->tag++;
    connection->heard_at = os_monotonic_us();
    hold_note_request(connection, command);
    while (wait == WAIT_TIMEOUT)
        wait = try_once(connection, command, payload, limit_ms, reply, error);
    if (wait == WAIT_REPLY)
        hold_note_reply(connection, command, reply->result);
    return wait == WAIT_REPLY;
}

bool connection_exchange(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                         Error *error) {
    return exchange_within(connection, command, payload, SILENCE_LIMIT_MS, reply, error);
}

bool connection_request(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                        Error *error) {
    return connection_exchange(connection, command, payload, reply, error) &&
           check_result(connection, reply->result, error);
}

// A board that gives no sizes has the largest.
static void read_sizes(Connection *connection, Bytes greeting) {
    const uint32_t largest[] = {connection->hello.firmware_limit, PROGRAM_LIMIT, WEB_LIMIT,
                                SYMBOLS_LIMIT, SETTINGS_LIMIT};
    memcpy(connection->limits, largest, sizeof largest);
    if (greeting.size < LINK_HELLO_FULL_SIZE)
        return;
    const uint8_t *const sizes = greeting.data + LINK_HELLO_SIZES_AT;
    connection->hello.data_size = get32(sizes);
    for (size_t part = PART_PROGRAM; part < PART_COUNT; part++)
        connection->limits[part] = MIN(get32(sizes + 4 * part), largest[part]);
    connection->limits[PART_SETTINGS] = MAX(connection->limits[PART_SETTINGS], EEPROM_LIMIT);
}

static bool greet(Connection *connection, unsigned limit_ms, Error *error) {
    Reply reply;
    if (!exchange_within(connection, LINK_HELLO, (Bytes){0}, limit_ms, &reply, error))
        return false;
    if (reply.payload.size < LINK_HELLO_SIZE || reply.payload.data[0] != LINK_VERSION)
        return FAIL(error, STATUS_BOARD,
                    "the board on %s speaks a newer link protocol than this version of dsc",
                    connection->path);
    connection->hello = hello_get(reply.payload.data);
    if (reply.payload.size > LINK_HELLO_SIZE)
        connection->hello.offers |= (uint16_t)(reply.payload.data[LINK_HELLO_SIZE] << 8);
    read_sizes(connection, reply.payload);
    return true;
}

bool connection_greet(Connection *connection, Error *error) {
    return greet(connection, SILENCE_LIMIT_MS, error);
}

bool connection_start(Connection *connection, unsigned limit_ms, Error *error) {
    // The first tag differs from run to run, so that it is not taken for a repeat of the last.
    connection->tag = (uint16_t)os_monotonic_us();
    connection->timeout_ms = FIRST_TIMEOUT_MS;
    connection->usual_wait_ms = FIRST_TIMEOUT_MS / 4;
    connection->chunk = LINK_CHUNK;
    bool answered = greet(connection, limit_ms, error);
    connection->found_mode = (BoardMode)connection->hello.mode;
    answered = answered && connection_free_program(connection, error);
    connection->is_paused = connection->hello.mode == MODE_PAUSED;
    if (answered)
        note_delivery(connection, true);
    else
        connection_close(connection);
    return answered;
}

void connection_close(Connection *connection) {
    if (!connection->stream)
        return;
    hold_end(connection);
    connection->stream->close(connection->stream);
    connection->stream = NULL;
}

bool connection_read(Connection *connection, uint32_t source, uint32_t offset, size_t size,
                     Bytes *bytes, Error *error) {
    Buffer read = {.arena = connection->arena};
    connection->heard_at = os_monotonic_us();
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
    if (!connection->limits[PART_SYMBOLS])
        return FAIL(error, STATUS_BOARD,
                    "the board on %s has no room for a program's names, which this needs",
                    connection->path);
    return check_result(connection, size ? LINK_OK : LINK_NO_PROGRAM, error) &&
           connection_read(connection, PART_SYMBOLS, 0, size, &packed, error) &&
           symbols_unpack(connection->arena, packed, info, error);
}
