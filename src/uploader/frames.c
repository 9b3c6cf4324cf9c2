// Sends frames, waits for replies, and explains why none came.
#include "uploader/frames.h"

enum { SHORTEST_TIMEOUT_MS = 15, LONGEST_TIMEOUT_MS = 1000, TIMEOUT_MARGIN = 4 };

static bool report_gone(Connection *connection, Error *error) {
    connection->is_gone = true;
    if (connection->is_remote)
        return FAIL(error, STATUS_BOARD,
                    "the connection to %s was lost: check the network and the board's service, and "
                    "try again",
                    connection->path);
    return FAIL(
        error, STATUS_BOARD,
        "%s has gone: the cable was pulled or the board lost power; reconnect it and try again",
        connection->path);
}

static bool report_silence(Connection *connection, unsigned limit_ms, Error *error) {
    connection->is_silent = true;
    if (connection->is_remote)
        return FAIL(error, STATUS_BOARD,
                    "no answer from %s: check the network and the board's service, and try again",
                    connection->path);
    const char *const user =
        connection->keeper ? connection->keeper->find_rival(connection->arena, connection->path)
                           : NULL;
    if (user)
        return FAIL(error, STATUS_BOARD,
                    "no answer from %s: %s also has it open, and may be taking the board's "
                    "replies; close that and try again",
                    connection->path, user);
    if (connection->hello.version)
        return FAIL(error, STATUS_BOARD,
                    "the board on %s stopped answering: check its cable and power, and try again",
                    connection->path);
    return FAIL(
        error, STATUS_BOARD,
        "no answer from %s within %u s. dsc talks only to its own firmware and emulator: stock "
        "Devantech firmware is not supported, so load such a board with the vendor's IDE",
        connection->path, (limit_ms + 999) / 1000);
}

static bool send_whole(Connection *connection, Bytes rest, Error *error) {
    const uint64_t deadline = os_monotonic_us() + (uint64_t)SILENCE_LIMIT_MS * 1000;
    Stream *const stream = connection->stream;
    while (rest.size) {
        const long written = stream ? stream->write(stream, rest, SILENCE_LIMIT_MS) : STREAM_ENDED;
        if (written == STREAM_ENDED)
            return report_gone(connection, error);
        if (!written && os_monotonic_us() >= deadline)
            return report_silence(connection, SILENCE_LIMIT_MS, error);
        rest = bytes_after(rest, (size_t)written);
    }
    return true;
}

bool frame_send(Connection *connection, LinkCommand command, Bytes head, Bytes tail, Error *error) {
    uint8_t message[LINK_MESSAGE_LIMIT] = {(uint8_t)command};
    uint8_t frame[FRAME_LIMIT_SIZE];
    put16(message + 1, connection->tag);
    if (head.size)
        memcpy(message + LINK_REQUEST_HEADER, head.data, head.size);
    if (tail.size)
        memcpy(message + LINK_REQUEST_HEADER + head.size, tail.data, tail.size);
    const size_t size = LINK_REQUEST_HEADER + head.size + tail.size;
    return send_whole(connection, (Bytes){frame, frame_encode((Bytes){message, size}, frame)},
                      error);
}

static bool take_reply(Connection *connection, Reply *reply) {
    while (connection->input_at < connection->input_size) {
        const Bytes message =
            frame_decode(&connection->decoder, connection->input[connection->input_at++]);
        if (message.size < LINK_REPLY_HEADER || message.data[0] < LINK_REPLY)
            continue;
        *reply = (Reply){(LinkResult)message.data[3], (uint16_t)get16(message.data + 1),
                         message.data[0] - LINK_REPLY, bytes_after(message, LINK_REPLY_HEADER)};
        return true;
    }
    return false;
}

// The estimate rises at once and falls slowly, because waiting too long only costs time.
static void note_wait(Connection *connection, uint64_t started) {
    connection->heard_at = os_monotonic_us();
    const uint32_t waited = (uint32_t)((connection->heard_at - started) / 1000);
    connection->usual_wait_ms =
        MAX(waited, connection->usual_wait_ms - (connection->usual_wait_ms + 7) / 8);
    connection->timeout_ms =
        MIN(SHORTEST_TIMEOUT_MS + TIMEOUT_MARGIN * connection->usual_wait_ms, LONGEST_TIMEOUT_MS);
}

Wait frame_await(Connection *connection, unsigned limit_ms, Reply *reply, Error *error) {
    const uint64_t started = os_monotonic_us();
    while (!take_reply(connection, reply)) {
        const uint64_t now = os_monotonic_us();
        // No wait lasts this far past the limit, so this process was suspended and the board is not
        // to blame.
        if (now - connection->heard_at > ((uint64_t)limit_ms + LONGEST_TIMEOUT_MS) * 1000)
            connection->heard_at = now;
        const int64_t left_ms =
            MIN((int64_t)connection->timeout_ms - (int64_t)(now - started) / 1000,
                (int64_t)limit_ms - (int64_t)(now - connection->heard_at) / 1000);
        if (left_ms <= 0) {
            connection->timeout_ms =
                MIN(connection->timeout_ms + connection->timeout_ms / 2, LONGEST_TIMEOUT_MS);
            return now - connection->heard_at < (uint64_t)limit_ms * 1000 ||
                           report_silence(connection, limit_ms, error)
                       ? WAIT_TIMEOUT
                       : WAIT_FAILED;
        }
        const long got = connection->stream->read(connection->stream, connection->input,
                                                  sizeof connection->input, (int)left_ms);
        if (got < 0 && !report_gone(connection, error))
            return WAIT_FAILED;
        connection->input_at = 0;
        connection->input_size = (size_t)got;
    }
    note_wait(connection, started);
    connection->is_silent = false;
    return WAIT_REPLY;
}

void note_delivery(Connection *connection, bool arrived) {
    const uint32_t largest = MAX(MIN(connection->hello.chunk, LINK_CHUNK), SMALLEST_CHUNK);
    connection->chunk = arrived ? MIN(connection->chunk + connection->chunk / 8, largest)
                                : MAX(connection->chunk * 2 / 3, SMALLEST_CHUNK);
}

bool check_result(const Connection *connection, LinkResult result, Error *error) {
    static const char *const reasons[] = {
        [LINK_UNKNOWN] = "does not know this command; upload a project to update its firmware",
        [LINK_MALFORMED] = "could not understand a request",
        [LINK_REFUSED] = "refused the request; it may have been reset, so try again",
        [LINK_FLASH_FAILED] =
            "could not write to its flash; for an emulator, check that the disk is not full",
        [LINK_GAP] = "missed some data",
        [LINK_NO_PROGRAM] = "is not running a program; upload one first",
    };
    return result == LINK_OK ||
           FAIL(error, STATUS_BOARD, "the board on %s %s", connection->path,
                result < COUNT_OF(reasons) ? reasons[result] : "gave an unknown answer");
}
