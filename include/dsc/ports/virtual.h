// A board with no I/O, on a simulated clock. The same program and seed always do the same thing.
#ifndef DSC_PORTS_VIRTUAL_H
#define DSC_PORTS_VIRTUAL_H

#include "dsc/machine.h"
#include "dsc/symbols/symbols.h"

// 2024-01-01T00:00:00, a Monday.
#define VIRTUAL_START_UTC_US INT64_C(1704067200000000)

// The context of every hook in `hal` is the board. A caller may add hooks, and keep its own state
// in `user`. The struct points into itself, so it must not be moved or copied.
typedef struct {
    Machine machine;
    Hal hal;
    Flash flash, log_flash;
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
// Writes a variable or port. `bytes` is in the form that value_from_text gives.
void machine_store_value(Machine *machine, const VariableInfo *variable, Bytes bytes);

#endif
