// Joins the pairs of instructions that are most frequent in real programs. A fused instruction
// does exactly what its two halves do, so nothing else needs to know.
#include "codegen/generator.h"

static Opcode fused_with(uint16_t first, uint16_t second) {
#define PAIR(a, b) (OP_##a << 16 | OP_##b)
    switch (first << 16 | second) {
    case PAIR(PORT_READ, JZ): return OP_JZ_PORT;
    case PAIR(PORT_READ, JNZ): return OP_JNZ_PORT;
    case PAIR(AND_B, JZ): return OP_JZ_AND;
    case PAIR(AND_B, JNZ): return OP_JNZ_AND;
    case PAIR(ZERO, PORT_WRITE): return OP_PORT_OFF;
    case PAIR(ONE, PORT_WRITE): return OP_PORT_ON;
    case PAIR(ZERO, STORE_G8): return OP_ZERO_G8;
    case PAIR(ZERO, STORE_G32): return OP_ZERO_G32;
    case PAIR(ZERO, SAVE_G8): return OP_SAVE_ZERO_G8;
    case PAIR(LOAD_G32, SHR_B): return OP_SHR_GB;
    case PAIR(LOAD_G32, AND_B): return OP_AND_GB;
    case PAIR(REF, REF_STORE): return OP_PASS;
    case PAIR(REF_SHORT, TEXT): return OP_TEXT_SHORT;
    case PAIR(TEXT, APPEND_LITERAL): return OP_TEXT_SET;
    case PAIR(TEXT_AT, APPEND_LITERAL): return OP_TEXT_SET_AT;
    default: return OP_COUNT;
    }
#undef PAIR
}

// Labels and the starts of statements are steps too, so no pair lies across one.
void fuse_steps(Generator *generator) {
    for (Step *step = generator->steps.items;
         step + 1 < generator->steps.items + generator->steps.count; step++) {
        const Opcode op = fused_with(step[0].op, step[1].op);
        if (op == OP_COUNT)
            continue;
        const size_t own = strlen(opcode_operands[step->op]);
        *step = (Step){.op = (uint16_t)op,
                       .x = own ? step->x : step[1].x,
                       .y = own == 1 ? step[1].x : step->y,
                       .label = step[1].label};
        step[1].op = STEP_REMOVED;
    }
}
