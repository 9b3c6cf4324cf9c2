// Switches a board to the parts that are staged, and waits to see its program run.
#include "dsc/calendar.h"
#include "uploader/board_settings.h"
#include "uploader/frames.h"

enum { START_LIMIT_US = 20000000, START_PAUSE_MS = 5 };

// The board may restart before its answer arrives, so only a plain refusal counts as failure.
static bool restart(Connection *connection, uint32_t parts, Error *error) {
    uint8_t request[5] = {(uint8_t)parts};
    Reply reply;
    put32(request + 1, connection->hello.commits);
    return !connection_exchange(connection, parts ? LINK_COMMIT : LINK_RESET,
                                (Bytes){request, sizeof request}, &reply, error) ||
           check_result(connection, reply.result, error);
}

bool commit_and_await(Connection *connection, uint32_t parts, Error *error) {
    const LineKeeper *const keeper = connection->keeper;
    const Strings ports_before =
        keeper ? keeper->list_siblings(connection->arena, connection->path) : (Strings){0};
    const uint32_t expected = connection->hello.commits + (parts != 0);
    if (!restart(connection, parts, error))
        return false;
    for (const uint64_t deadline = os_monotonic_us() + START_LIMIT_US; os_monotonic_us() < deadline;
         os_sleep_ms(START_PAUSE_MS)) {
        if (connection->is_gone && !(keeper && keeper->reconnect(connection, &ports_before, error)))
            return false;
        if (!connection_greet(connection, error))
            continue;
        if (connection->hello.commits != expected)
            return FAIL(error, STATUS_BOARD,
                        "the board on %s was reset before the new version was committed, and keeps "
                        "its old one; try again",
                        connection->path);
        if (parts && connection->hello.flags & HELLO_ROLLED_BACK)
            return FAIL(error, STATUS_BOARD,
                        "the new version failed to start, so the board on %s rolled back to what "
                        "it had before",
                        connection->path);
        if (connection->hello.mode != MODE_BOOTLOADER)
            return true;
    }
    return FAIL(error, STATUS_BOARD, "the program did not start on %s within %d s",
                connection->path, START_LIMIT_US / US_PER_SECOND);
}
