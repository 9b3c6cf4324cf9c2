// The far end of a link through ssh: it holds a port's lock, and passes bytes to and fro.
#include "dsc/calendar.h"
#include "dsc/os/os.h"
#include "tools/finder/ssh.h"

// packaging/board-service makes these.
#define SERVICE_FOLDER "/run/dsc-board"
#define SERVICE_PORT SERVICE_FOLDER "/link"

enum {
    TURN_MS = 2,
    // A network can fail without either side being told, and the port must not then stay locked.
    // A host that has not begun may be waiting for its user's passwords for other boards.
    SILENCE_LIMIT_SECONDS = 2 * LINK_PATIENCE_SECONDS,
    START_LIMIT_MS = 10 * 60 * 1000,
};

static bool open_port(Arena *arena, const char *path, Stream **board, Error *error) {
    const Outcome outcome = os_serial_open(arena, path ? path : SERVICE_PORT, board);
    if (!path && outcome.cause == CAUSE_ABSENT)
        return FAIL(error, STATUS_BOARD,
                    "the service dsc-board is not running there, or is set for a USB cable: put "
                    "the line `DSC_USB=` in /etc/default/dsc-board, and run `sudo systemctl "
                    "restart dsc-board`");
    // A user outside the service's group cannot look into its folder, but can see whose it is.
    const char *const name = path                            ? path
                             : outcome.cause == CAUSE_DENIED ? SERVICE_FOLDER
                                                             : SERVICE_PORT;
    return port_check_opened(arena, name, outcome, error);
}

// Returns how many bytes came, or STREAM_ENDED. What the other side does not take in time is lost,
// as on a wire, and the host asks again.
static long pass_on(Stream *from, Stream *to, int timeout_ms) {
    uint8_t buffer[8192];
    const long got = from->read(from, buffer, sizeof buffer, timeout_ms);
    Bytes rest = {buffer, (size_t)MAX(got, 0)};
    for (long written = 1; rest.size && written; rest = bytes_after(rest, (size_t)written)) {
        written = to->write(to, rest, SILENCE_LIMIT_MS);
        if (written == STREAM_ENDED)
            return STREAM_ENDED;
    }
    return got;
}

// Only one stream can be waited on at a time, so it is the one whose turn it is to speak.
static bool carry(Stream *board, Error *error) {
    Stream *const input = os_standard_stream(STANDARD_INPUT);
    Stream *const output = os_standard_stream(STANDARD_OUTPUT);
    uint64_t heard_at = os_monotonic_us();
    bool awaits_reply = false;
    long asked = pass_on(input, board, START_LIMIT_MS);
    for (; asked != STREAM_ENDED; asked = pass_on(input, board, awaits_reply ? 0 : TURN_MS)) {
        if (asked)
            heard_at = os_monotonic_us();
        else if (os_monotonic_us() - heard_at > (uint64_t)SILENCE_LIMIT_SECONDS * US_PER_SECOND)
            return FAIL(error, STATUS_BOARD, "the host has gone silent, so the port is given up");
        awaits_reply |= asked > 0;
        const long answered = pass_on(board, output, awaits_reply ? TURN_MS : 0);
        if (answered == STREAM_ENDED)
            return FAIL(error, STATUS_BOARD, "the board or the host has gone");
        awaits_reply &= !answered;
    }
    return !board->failure.cause || FAIL(error, STATUS_BOARD, "the board has gone");
}

bool port_serve(Arena *arena, const char *path, Error *error) {
    Connection connection = {.arena = arena, .path = path ? path : SERVICE_PORT};
    if (!open_port(arena, path, &connection.stream, error))
        return false;
    const Outcome greeted =
        stream_write_all(os_standard_stream(STANDARD_OUTPUT), bytes_of(SSH_GREETING));
    const bool carried =
        greeted.cause ? FAIL(error, STATUS_BOARD, "cannot greet the host: %s", greeted.reason)
                      : carry(connection.stream, error);
    // Starting a connection lets go of a program that the host left stopped. A board that does not
    // hear this runs on when its own patience ends.
    connection_start(&connection, PROBE_LIMIT_MS, &(Error){0});
    connection_close(&connection);
    return carried;
}
