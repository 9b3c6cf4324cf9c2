// `dsc monitor`: follows a board's console, through resets and pulled cables.
#include "cli/connecting.h"
#include "dsc/tools/finder.h"
#include "dsc/uploader/console.h"

enum { POLL_MS = 30 };

static void await_return(Invocation *call, Connection *connection, Console *console, Buffer *text) {
    const Hello before = connection->hello;
    const uint64_t heard_at = connection->heard_at;
    say("lost the board on %s; waiting for it to come back", connection->path);
    connection_await_return(connection, !flag_given(call, "--port"));
    say("listening to %s again", connection->path);
    console_rejoin(console, &before, &connection->hello, os_monotonic_us() - heard_at, text);
}

// On older firmware, a breakpoint that a dead debugger left can stop the program at any time.
static bool poll_board(Connection *connection, Console *console, Buffer *text, Error *error) {
    if (!console_poll(console, connection, text, error) ||
        !connection_free_program(connection, error))
        return false;
    const bool is_paused = connection->hello.mode == MODE_PAUSED;
    if (is_paused && !connection->is_paused)
        say_program_is_stopped(connection);
    connection->is_paused = is_paused;
    return true;
}

static bool follow(Invocation *call, Connection *connection) {
    Console console = {0};
    Buffer text = {.arena = call->arena};
    Buffer printable = {.arena = call->arena};
    say("listening to %s; Ctrl-C ends it", connection->path);
    for (;; os_sleep_ms(text.size ? 0 : POLL_MS)) {
        text.size = printable.size = 0;
        if (!poll_board(connection, &console, &text, &call->error)) {
            if (!connection->is_gone && !connection->is_silent)
                return false;
            await_return(call, connection, &console, &text);
        }
        buffer_add_console(&printable, buffer_bytes(&text));
        if (!print_result(call, &printable) || !output_has_reader(&call->error))
            return false;
    }
}

static bool monitor(Invocation *call) {
    return with_board(call, follow);
}

const Command monitor_command = {
    .name = "monitor",
    .operands = "",
    .summary = "Show a board's console and faults as they come",
    .topic = TOPIC_BOARD,
    .flags = {port_flags},
    .run = monitor,
};
