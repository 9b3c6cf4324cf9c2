// Connecting a command to its one board.
#include "cli/connecting.h"
#include "dsc/tools/finder.h"

const Flag port_flags[] = {
    {"--port", "PATH", "A serial port or ssh://HOST; without it, the one board that answers"},
    {NULL, NULL, NULL},
};

void say_program_is_stopped(const Connection *connection) {
    say("note: the program on %s is stopped, so its values stand still", connection->path);
}

bool connect_to_board(Invocation *call, Connection *connection) {
    if (flag_values(call, "--port").count > 1)
        return FAIL(&call->error, STATUS_USAGE, "`dsc %s` takes one --port", call->command->name);
    const char *const path = flag_given(call, "--port") ? flag_value(call, "--port")
                                                        : find_board(call->arena, &call->error);
    if (!path || !connection_open(connection, call->arena, path, &call->error))
        return false;
    if (connection->is_paused)
        say_program_is_stopped(connection);
    // What a command reports is the state in which it found the board.
    connection->hello.mode = (uint8_t)connection->found_mode;
    return true;
}

bool leave_board(Invocation *call, Connection *connection, bool has_worked) {
    const bool done = has_worked && connection_save(connection, &call->error);
    connection_close(connection);
    return done;
}

bool with_board(Invocation *call, BoardAction *action) {
    Connection connection;
    return connect_to_board(call, &connection) &&
           leave_board(call, &connection, action(call, &connection));
}
