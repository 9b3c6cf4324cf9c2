// Finding boards. Writing to a stranger's serial port can upset a printer or a UPS, so only ports
// that name dsc are probed: those of running emulators, and USB devices with "dsc" in their name.
#include "dsc/characters.h"
#include "dsc/os/console.h"
#include "dsc/tools/finder.h"
#include <stdlib.h>

enum { RETURN_PAUSE_MS = 250, LONGEST_LOGIN_PAUSE_MS = 16000 };

static void list_unprobed(Arena *arena, Buffer *notes) {
    const Strings ports = os_serial_devices(arena);
    EACH (const char *const, port, ports)
        buffer_format(notes, "\n  %s: not probed; use --port if it runs dsc's firmware", *port);
}

// Says enough to tell a board from others of its model.
static const char *describe(Connection *connection) {
    const Hello *const hello = &connection->hello;
    const Board *const board = board_with_id(hello->board);
    Buffer text = {.arena = connection->arena};
    DebugInfo info;
    buffer_add_text(&text, board ? board->name : "an unknown board");
    if (connection_read_symbols(connection, &info, &(Error){0}))
        buffer_format(&text, " with the program %s", info.project);
    else
        buffer_add_text(&text, hello->parts[PART_PROGRAM].size ? " with a program of unknown name"
                                                               : " with no program");
    if (hello->http_port)
        buffer_format(&text, ", HTTP port %u", hello->http_port);
    return buffer_text(&text);
}

static void list_boards(Arena *arena, const Strings *ports, Buffer *notes) {
    EACH (const char *const, port, *ports) {
        Connection connection;
        Error error;
        const bool answered = connection_probe(&connection, arena, *port, &error);
        buffer_format(notes, "\n  %s: %s", *port, answered ? describe(&connection) : error.message);
        connection_close(&connection);
    }
}

static bool answers(Arena *arena, const char *path, Error *error) {
    Connection connection;
    const bool answered = connection_probe(&connection, arena, path, error);
    connection_close(&connection);
    return answered;
}

// With several ports the user must choose, even if only one answers: a busy one may be the one
// meant.
const char *find_board(Arena *arena, Error *error) {
    const Strings ports = os_serial_boards(arena);
    Buffer notes = {.arena = arena};
    if (ports.count == 1) {
        if (answers(arena, ports.items[0], error))
            return ports.items[0];
        if (os_serial_user(arena, ports.items[0]))
            return NULL;
        buffer_format(&notes, "\n  %s: %s", ports.items[0], error->message);
    } else {
        list_boards(arena, &ports, &notes);
    }
    list_unprobed(arena, &notes);
    error_set(error, STATUS_BOARD, "%s%s",
              ports.count > 1 ? "there are several boards: choose with --port"
                              : "no board answers: connect one, start `dsc emu`, or name it with "
                                "--port; `get`, `set` and `log` also reach a website with --url",
              buffer_text(&notes));
    return NULL;
}

// A pty's number soon goes to some other terminal, so the old path of an emulator that was found
// by searching is not tried blindly. Of several boards, only the one on that path is meant.
static const char *place_of_return(Arena *arena, const char *path, bool was_found) {
    if (!was_found)
        return path;
    const Strings ports = os_serial_boards(arena);
    return strings_contain(&ports, path) ? path : ports.count == 1 ? ports.items[0] : NULL;
}

// A login can fail for reasons that only the user can mend, so each new one is said. Servers shut
// out those who keep knocking, so the tries grow rarer.
static unsigned after_failed_login(const Error *error, Error *previous, unsigned pause_ms) {
    if (strcmp(error->message, previous->message) != 0)
        say("still waiting: %s", error->message);
    *previous = *error;
    return MIN(2 * pause_ms, LONGEST_LOGIN_PAUSE_MS);
}

void connection_await_return(Connection *connection, bool was_found) {
    Arena *const lasting = connection->arena;
    const char *const old_path = connection->path;
    unsigned pause_ms = RETURN_PAUSE_MS;
    Error previous = {0};
    connection_close(connection);
    while (!connection->stream) {
        Arena arena = arena_like(lasting);
        Error error = {0};
        os_sleep_ms(pause_ms);
        const char *const path = place_of_return(&arena, old_path, was_found);
        if (path && connection_probe(connection, &arena, path, &error))
            connection->path = arena_copy(lasting, path, strlen(path));
        else if (port_is_remote(old_path))
            pause_ms = after_failed_login(&error, &previous, pause_ms);
        arena_free(&arena);
    }
    connection->arena = lasting;
}
