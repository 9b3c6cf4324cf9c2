// Finds chains: two to four instructions in a row that the VM runs with a single dispatch.
//
// Dispatching takes a large processor longer than most instructions do. So a build with DSC_CHAINS
// dispatches on a route, which it keeps for each position of the code: the opcode there, or the
// longest chain that starts there. The code itself is unchanged and still gives the operands, and
// each link uses its own fuel, so a program does the same things at the same simulated times.
// scripts/chains lists them in chains.inc, as X(number, four opcodes, their effects).
#ifndef DSC_RUNTIME_VM_CHAINS_H
#define DSC_RUNTIME_VM_CHAINS_H

#include "runtime/vm/core.h"

enum { FIRST_CHAIN = ROUTE_UNKNOWN + 1, LONGEST_CHAIN = 4 };

enum {
#define X(number, ...) CHAIN_##number,
#include "chains.inc"
#undef X
    CHAIN_COUNT
};

// Each of these links stands for several opcodes, which its effect tells apart.
#define OP_LOAD_NEAR OP_LOAD_L0
#define OP_STORE_NEAR OP_STORE_L0
#define OP_LOAD_BIT OP_ZERO
// This fills up a short chain. No chain has an END.
#define OP_NONE OP_END

static inline Opcode link_of(Opcode op) {
    if (op >= OP_LOAD_L0 && op <= OP_LOAD_L3)
        return OP_LOAD_NEAR;
    if (op >= OP_STORE_L0 && op <= OP_STORE_L3)
        return OP_STORE_NEAR;
    return op == OP_ONE ? OP_LOAD_BIT : op;
}

// `links` has a byte for each, the first lowest.
// NOLINTNEXTLINE(readability-function-size)
static inline uint16_t chain_of(uint32_t links, uint16_t otherwise) {
    switch (links) {
#define X(number, a, b, c, d, effects)                     \
    case (a) | (b) << 8 | (c) << 16 | (uint32_t)(d) << 24: \
        return FIRST_CHAIN + (number);
#include "chains.inc"
#undef X
    default: return otherwise;
    }
}

// A chain goes on through a jump or a call, and past a branch that is not taken.
static inline uint32_t next_link(const Program *program, const Instruction *link, uint32_t at) {
    const uint32_t operand = (uint32_t)link->operands[0];
    if (link->op == OP_CALL)
        return program_routine_start(program, program->thread_count + operand);
    return at + link->size + (link->op == OP_JUMP ? operand : 0);
}

static inline uint16_t route_at(const Program *program, uint32_t at) {
    uint16_t route = program->code.data[at];
    uint32_t links = 0;
    Instruction link;
    for (uint32_t count = 0; count < LONGEST_CHAIN; count++) {
        if (!instruction_decode(bytes_after(program->code, at), &link))
            break;
        links |= (uint32_t)link_of(link.op) << 8 * count;
        route = chain_of(links, route);
        if (!opcode_falls_through(link.op) && link.op != OP_JUMP)
            break;
        at = next_link(program, &link, at);
    }
    return route;
}

#endif
