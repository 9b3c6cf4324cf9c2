// Writes the dScript that declares every port of a board, under the names that the vendor uses.
#include "dsc/base/buffer.h"
#include "project/new_files.h"

// Declares `count` ports as PREFIX1, PREFIX2 and so on, with numbers from `first`.
static void declare_ports(Buffer *out, const char *prefix, int count, int first, const char *mode) {
    for (int i = 0; i < count; i++)
        buffer_format(out, "%s%d %d%s\n", prefix, i + 1, first + i, mode);
}

static const char *flex_modes_comment(const Board *board) {
    if (board->flex_modes >> FLEX_ANALOG_REF3 & 1)
        return "; or to analogref3 to measure up to 3.3 V.\n";
    if (board->flex_modes >> FLEX_COUNTER & 1)
        return "; to analogref4 or analogref5 to measure volts, or to counter or counterpullup.\n";
    return "; or to analogref4 or analogref5 to measure up to 4.096 V or 5 V.\n";
}

static void declare_lines(Buffer *out, const Board *board) {
    if (board->flex_modes) {
        buffer_add_text(out, "; digitalpullup suits a switch to 0 V. Change it to digitalnopullup "
                             "for a logic signal,\n");
        buffer_add_text(out, flex_modes_comment(board));
        declare_ports(out, "flexport IO", board->lines, 1, " digitalpullup");
    } else {
        declare_ports(out, "digitalport IO", board->lines, PORT_FIRST_LINE, "");
        declare_ports(out, "analogport AD", board->analog_inputs, 1, "");
    }
}

Bytes ports_source(Arena *arena, const Board *board) {
    Buffer out = {.arena = arena};
    buffer_format(&out,
                  "; The ports of a %s. Rename them to suit, and delete any that you do not want:\n"
                  "; --mqtt publishes every relay and input that is declared.\n\n",
                  board->name);
    declare_ports(&out, "digitalport Rly", board->relays, 1, "");
    buffer_add_text(&out, "\ndigitalport LedBlue 33\n"
                          "digitalport LedGreen 34\n"
                          "digitalport LedRed 35\n\n"
                          "analogport TS1 100 ; The board's temperature.\n"
                          "analogport PSU 101 ; Its supply voltage.\n\n");
    // The guard lets the project still be built for any board.
    buffer_format(&out, "; The inputs and outputs, which differ from board to board.\n#ifdef %s\n",
                  board->name);
    declare_lines(&out, board);
    buffer_add_text(&out, "#endif\n");
    return buffer_bytes(&out);
}
