// Which of a real device's relays and lines a program may use, and how to name them.
#include "dsc/base/buffer.h"
#include "dsc/emulator/emulation.h"

uint32_t io_model_count(const Board *board, IoPoint kind) {
    return kind == IO_RELAYS   ? board->relays
           : kind == IO_INPUTS ? board->lines
                               : board_analog_count(board);
}

uint32_t io_wanted_count(const IoTarget *target, const Board *board, IoPoint kind) {
    return target->counts[kind] == IO_ANY_COUNT ? io_model_count(board, kind)
                                                : target->counts[kind];
}

Outputs outputs_up_to(uint32_t relays, uint32_t lines) {
    const uint32_t last_line = MIN(PORT_FIRST_LINE + lines - 1, OUTPUTS_LAST_PORT);
    return (output_of(relays + 1) - 1) | (output_of(last_line + 1) - output_of(PORT_FIRST_LINE));
}

Outputs io_wanted_outputs(const IoTarget *target, const Board *board) {
    if (target->kind == IO_GPIO)
        return 0; // Only its map can say.
    return outputs_up_to(io_wanted_count(target, board, IO_RELAYS),
                         target->kind == IO_DS ? io_wanted_count(target, board, IO_INPUTS) : 0);
}

// Bit N - 1 of `numbers` stands for number N.
static void add_list(Buffer *text, const char *noun, uint64_t numbers) {
    if (!numbers)
        return;
    buffer_format(text, "%s%s%s", text->size ? " and " : "", noun,
                  numbers & (numbers - 1) ? "s" : "");
    for (uint32_t number = 1; numbers; number++, numbers >>= 1)
        if (numbers & 1)
            buffer_format(text, " %u%s", number, numbers > 1 ? "," : "");
}

const char *outputs_text(Arena *arena, Outputs outputs) {
    Buffer text = {.arena = arena};
    add_list(&text, "relay", outputs & outputs_up_to(PORT_LAST_RELAY, 0));
    add_list(&text, "LED", (outputs & outputs_up_to(PORT_LAST_LED, 0)) >> PORT_LAST_RELAY);
    add_list(&text, "output", outputs >> (PORT_FIRST_LINE - 1));
    return buffer_text(&text);
}
