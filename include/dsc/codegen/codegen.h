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

// Both report what passes a limit. The second does no more work than that takes.
void codegen(Model *model, Diagnostics *diagnostics, bool optimise, Generated *generated);
void codegen_check(Model *model, Diagnostics *diagnostics, bool optimise);

// `debug` may be NULL.
void disassemble(const Program *program, const DebugInfo *debug, Buffer *out);

#endif
