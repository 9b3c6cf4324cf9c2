// A board with no I/O, on a simulated clock. The same program and seed always do the same thing.
#ifndef DSC_VIRTUAL_H
#define DSC_VIRTUAL_H

#include "dsc/machine.h"
#include "dsc/symbols.h"

// 2024-01-01T00:00:00, a Monday.
#define VIRTUAL_START_UTC_US INT64_C(1704067200000000)

// Its hooks have the board as their context. A user may add more to `hal`, and find its own state
// in `user`. It points into itself, so it stays where virtual_new put it.
typedef struct {
    Machine machine;
    Hal hal;
    Flash flash;
    Store store;
    MachineMemory memory;
    const Board *board;
    Bytes image;
    uint8_t *flash_memory;
    uint64_t random_state;
    uint32_t seed; // If not zero, it also varies thread switching.
    void *user;
} VirtualBoard;

VirtualBoard *virtual_new(Arena *arena, const Board *board, Bytes image, uint32_t seed);
// Switches on, or cuts the power and switches on again. Returns NULL, or why the program cannot
// run.
const char *virtual_boot(VirtualBoard *board);

// Writes one variable or port of a running program as JSON, or all globals as one object.
void machine_write_value(Machine *machine, const VariableInfo *variable, Buffer *out);
void machine_write_globals(Machine *machine, const DebugInfo *info, Buffer *out);
// Takes bytes in the form of value_from_text.
void machine_store_value(Machine *machine, const VariableInfo *variable, Bytes bytes);

#endif
