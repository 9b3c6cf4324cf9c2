#include "cli/connecting.h"

const Flag port_flags[] = {
    {"--port", "PATH", "The board's serial port; without it, the one board that answers"},
    {NULL, NULL, NULL},
};

bool with_board(Invocation *call, BoardAction *action) {
    if (flag_values(call, "--port").count > 1)
        return FAIL(&call->error, STATUS_USAGE, "`dsc %s` takes one --port", call->command->name);
    const char *const path = flag_given(call, "--port") ? flag_value(call, "--port")
                                                        : find_board(call->arena, &call->error);
    Connection connection;
    if (!path || !connection_open(&connection, call->arena, path, &call->error))
        return false;
    const bool done = action(call, &connection);
    connection_close(&connection);
    return done;
}
