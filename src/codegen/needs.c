// Finds the built-ins in finished bytecode, and so what it needs of the firmware.
#include "dsc/codegen/codegen.h"
#include "dsc/opcodes.h"

uint32_t code_needs(Bytes code, bool is_used[BUILTIN_COUNT]) {
    uint32_t needs = 0;
    for (Instruction each; instruction_decode(code, &each); code = bytes_after(code, each.size)) {
        if (opcode_operands[each.op][0] != 'y' || each.operands[0] >= BUILTIN_COUNT)
            continue;
        is_used[each.operands[0]] = true;
        const unsigned flags = builtin_table[each.operands[0]].flags;
        needs |= flags >> NEED_SHIFT | (flags & USES_NETWORK ? NEEDS_NETWORK : 0U) |
                 (flags & USES_AES ? NEEDS_AES : 0U);
    }
    return needs;
}
