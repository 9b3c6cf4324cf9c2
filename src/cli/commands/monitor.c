#include "cli/connecting.h"
#include "dsc/console.h"

enum { POLL_MS = 30 };

static bool follow(Invocation *call, Connection *connection) {
    Console console = {0};
    Buffer text = {.arena = call->arena};
    Buffer printable = {.arena = call->arena};
    say("listening to %s; Ctrl-C ends it", connection->path);
    for (;; host_sleep_ms(text.size ? 0 : POLL_MS)) {
        text.size = printable.size = 0;
        if (!console_poll(&console, connection, &text, &call->error))
            return false;
        buffer_add_console(&printable, buffer_bytes(&text));
        if (!print_result(call, &printable))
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
