// Turns a checked model into program.dsb, and program.dsb into a listing.
#ifndef DSC_CODEGEN_CODEGEN_H
#define DSC_CODEGEN_CODEGEN_H

#include "dsc/sema/model.h"
#include "dsc/symbols/symbols.h"

typedef struct {
    uint32_t eeprom, flash, ram;
} MemoryUse;

typedef struct {
    Bytes image;
    MemoryUse memory;
    DebugInfo debug;
} Generated;

// Both report any limit that the program exceeds. codegen_check does only the work needed for that.
// Without `optimise`, a program is still optimised if it would not fit otherwise.
void codegen(Model *model, Diagnostics *diagnostics, bool optimise, Generated *generated);
void codegen_check(Model *model, Diagnostics *diagnostics, bool optimise);

// Gives a verified program in format 2, and moves the positions in `debug` to match. A program that
// would be no smaller is returned as it is.
Bytes program_compact(Arena *arena, Bytes image, DebugInfo *debug);
// The reverse. It fails only for a program that program_compact did not make.
bool program_expand(Arena *arena, Bytes *image, DebugInfo *debug);

// `debug` may be NULL.
void disassemble(const Program *program, const DebugInfo *debug, Buffer *out);

// Marks the built-ins that code of format 1 uses, and returns the Needs in their flags.
uint32_t code_needs(Bytes code, bool is_used[BUILTIN_COUNT]);

#endif
