// Turns a checked model into program.dsb, and program.dsb into a listing.
#ifndef DSC_CODEGEN_H
#define DSC_CODEGEN_H

#include "dsc/model.h"
#include "dsc/symbols.h"

typedef struct {
    uint32_t eeprom, flash, ram;
} MemoryUse;

typedef struct {
    Bytes image;
    MemoryUse memory;
    DebugInfo debug;
} Generated;

// Reports what passes a limit. `generated->debug` is filled in only if it is wanted.
void codegen(Model *model, Diagnostics *diagnostics, bool optimise, bool wants_debug_info,
             Generated *generated);

// `debug` may be NULL.
void disassemble(const Program *program, const DebugInfo *debug, Buffer *out);

#endif
