// Makes sure that a program which dsc has stopped, by a hold or a debugger, runs on when dsc ends.
//
// A hold stops the program so that its settings cannot change while they are copied.
#include "dsc/os/console.h"
#include "uploader/frames.h"
#include <stdatomic.h>

enum { FAREWELL_LIMIT = 256, FAREWELL_LIMIT_MS = 1000 };

// A farewell is the command that resumes the program on a stream, to be sent if this process dies.
typedef struct {
    Stream *_Atomic stream;
    atomic_uchar command;
} Farewell;

// A signal handler reads these. A board that finds the table full resumes by its own timeout.
static Farewell farewells[FAREWELL_LIMIT];

// A command of 0 forgets the stream.
static void keep_farewell(Stream *stream, uint8_t command) {
    Farewell *const end = farewells + FAREWELL_LIMIT;
    Farewell *own = farewells;
    while (own < end && own->stream != stream)
        own++;
    for (Farewell *spare = farewells; command && own == end && spare < end; spare++)
        if (atomic_compare_exchange_strong(&spare->stream, &(Stream *){NULL}, stream))
            own = spare;
    if (own == end)
        return;
    own->command = command;
    own->stream = command ? stream : NULL;
}

static uint8_t farewell_of(const Connection *connection) {
    return connection->is_holding ? LINK_RELEASE : connection->is_debugging ? LINK_DEBUG_DETACH : 0;
}

static void set_duties(Connection *connection, bool is_holding, bool is_debugging) {
    connection->is_holding = is_holding;
    connection->is_debugging = is_debugging;
    if (connection->stream)
        keep_farewell(connection->stream, farewell_of(connection));
}

// A request may take effect even though no reply to it is ever heard.
void hold_note_request(Connection *connection, LinkCommand command) {
    if (!connection->is_debugging &&
        (command == LINK_POKE || command == LINK_PORT_SET || command == LINK_INPUT_SET))
        os_put_off_stop(true); // A set must not be left half done.
    set_duties(connection, connection->is_holding || command == LINK_HOLD,
               connection->is_debugging ||
                   (command >= LINK_DEBUG_SET && command < LINK_DEBUG_DETACH));
}

void hold_note_reply(Connection *connection, LinkCommand command, LinkResult result) {
    const bool resets = (command == LINK_COMMIT || command == LINK_RESET) && result == LINK_OK;
    set_duties(connection, connection->is_holding && !resets && command != LINK_RELEASE,
               connection->is_debugging && !resets && command != LINK_DEBUG_DETACH);
}

// `hello` is put back, because a commit must quote the count of commits from before the hold.
bool hold_check(Connection *connection, Error *error) {
    const Hello before = connection->hello;
    if (!connection->is_holding || before.mode == MODE_BOOTLOADER)
        return true;
    if (!connection_greet(connection, error))
        return false;
    const bool is_held = connection->hello.mode == MODE_HELD;
    connection->hello = before;
    return is_held ||
           FAIL(error, STATUS_BOARD,
                "the program on %s ran on while its settings were being copied, because the board "
                "was reset or heard nothing for %d s; nothing was changed, so try again",
                connection->path, LINK_PATIENCE_SECONDS);
}

// If this does not get through, the board resumes by itself.
void hold_end(Connection *connection) {
    if (farewell_of(connection) && !connection->is_gone)
        exchange_within(connection, (LinkCommand)farewell_of(connection), (Bytes){0},
                        FAREWELL_LIMIT_MS, &(Reply){0}, &(Error){0});
    set_duties(connection, false, false);
    os_put_off_stop(false);
}

void connections_abandon(void) {
    for (Farewell *farewell = farewells; farewell < farewells + FAREWELL_LIMIT; farewell++) {
        Stream *const stream = farewell->stream;
        const uint8_t message[LINK_REQUEST_HEADER] = {farewell->command};
        uint8_t frame[FRAME_LIMIT_SIZE];
        if (stream && message[0])
            stream->write(stream,
                          (Bytes){frame, frame_encode((Bytes){message, sizeof message}, frame)}, 0);
    }
}

// Older firmware does not report a debugger, so any pause is taken for one. The exception is the
// Cortex-M port, which `qemu-board --stop-at` pauses on purpose.
static bool has_debugger(const Hello *hello) {
    return hello->flags & HELLO_DEBUGGED ||
           (hello->mode == MODE_PAUSED && strcmp(hello->port, "cortex-m") != 0);
}

// This process has the port's lock, so whoever stopped the program has ended.
bool connection_free_program(Connection *connection, Error *error) {
    const BoardMode mode = (BoardMode)connection->hello.mode;
    if (farewell_of(connection) || (mode != MODE_HELD && !has_debugger(&connection->hello)))
        return true;
    if (!connection_exchange(connection, mode == MODE_HELD ? LINK_RELEASE : LINK_DEBUG_DETACH,
                             (Bytes){0}, &(Reply){0}, error) ||
        !connection_greet(connection, error))
        return false;
    if (mode != MODE_RUNNING && connection->hello.mode == MODE_RUNNING)
        say("note: the program on %s was stopped, %s that did not finish; it now runs again",
            connection->path, mode == MODE_HELD ? "held by a command" : "paused by a debugger");
    return true;
}
