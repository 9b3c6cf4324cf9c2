// Writes changes of a board's digital ports as a Value Change Dump.
#include "dsc/base/trace.h"

// A signal's code in the dump is "p" and its port's number.
static void declare_signal(const Board *board, uint32_t port, Buffer *out) {
    static const char *const leds[] = {"led_blue", "led_green", "led_red"};
    buffer_format(out, "$var wire 1 p%u ", port);
    if (port <= PORT_LAST_RELAY)
        buffer_format(out, "relay%u", port);
    else if (port <= PORT_LAST_LED)
        buffer_add_text(out, leds[port - PORT_LAST_RELAY - 1]);
    else if (board_has_line_port(board, (int32_t)port))
        buffer_format(out, "io%u", port - PORT_FIRST_LINE + 1);
    else
        buffer_format(out, "flag%u", port);
    buffer_add_text(out, " $end\n");
}

void trace_write_header(const Board *board, Buffer *out) {
    buffer_format(out, "$timescale 1us $end\n$scope module %s $end\n", board->name);
    for (uint32_t port = 1; port <= PORT_LAST; port++)
        if (board_has_digital_port(board, (int32_t)port))
            declare_signal(board, port, out);
    buffer_add_text(out, "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n");
    for (uint32_t port = 1; port <= PORT_LAST; port++)
        if (board_has_digital_port(board, (int32_t)port))
            buffer_format(out, "0p%u\n", port);
    buffer_add_text(out, "$end\n");
}

void trace_write_change(uint64_t us, uint32_t port, bool level, Buffer *out) {
    buffer_format(out, "#%llu\n%dp%u\n", (unsigned long long)us, level, port);
}
