// `dsc link`: what ssh runs on a Linux board for --port ssh://HOST.
#include "cli/cli.h"
#include "dsc/tools/finder.h"

static bool serve_link(Invocation *call) {
    if (os_is_terminal(STANDARD_INPUT))
        return FAIL(&call->error, STATUS_USAGE,
                    "`dsc link` is for another dsc to talk to; on your own computer, give a "
                    "command --port ssh://HOST");
    return port_serve(call->arena, flag_value(call, "--port"), &call->error);
}

static const Flag flags[] = {
    {"--port", "PATH", "A board's serial port, in place of that of the service dsc-board"},
    {NULL, NULL, NULL},
};

const Command link_command = {
    .name = "link",
    .operands = "",
    .summary = "Be the far end of --port ssh://HOST, on standard input and output",
    .topic = TOPIC_BOARD,
    .flags = {flags},
    .run = serve_link,
};
