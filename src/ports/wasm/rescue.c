// Switches real relays off after the module has trapped or run out of memory. Whatever the command
// had on its stack and in its arena is gone by then, so what this needs is kept here.
#include "emulator/power.h"
#include "ports/wasm/wasm.h"
#include <stdlib.h>

// Returns false if a board was running when the command ended. What became of it has been said.
WASM_EXPORT(board_rescue) bool board_rescue(void);

static Retained retained;
static const Board *model; // NULL unless a board is running.
static jmp_buf exhausted;
static Arena arena = {.on_exhausted = &exhausted};
static char *io; // The value of --io, or NULL.

Retained *rescue_prepare(void) {
    retained = (Retained){0};
    return &retained;
}

void rescue_arm(const Emulator *emulator) {
    const char *const given = emulator->options.io;
    model = emulator->board;
    io = given ? memcpy(required(malloc(strlen(given) + 1)), given, strlen(given) + 1) : NULL;
}

void rescue_disarm(void) {
    free(io);
    io = NULL;
    model = NULL;
}

static void switch_off(void) {
    Emulator emulator = {.arena = &arena,
                         .options = {.io = io, .state = "the state folder"},
                         .board = model,
                         .retained = &retained,
                         .was_cut_short = true};
    if (io)
        emulator_pass(&emulator, "io=%s", io);
    emulator_end_opening(&emulator, true, NULL);
    retained.has_tried_switching_off = false;
    power_down_saying(&emulator, true, NULL);
}

bool board_rescue(void) {
    if (!model)
        return true;
    carrier_close_all();
    receivers_abandon();
    if (!setjmp(exhausted))
        switch_off();
    return false;
}
