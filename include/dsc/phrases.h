// Phrases, which make bytecode of format 2 smaller, and a reader of code that sees through them.
//
// A phrase is a few instructions that a program holds once and uses in many places. Each step of
// it has operands of its own, or takes those that the use gives. So one phrase can stand for a
// repeated run, for a frequent global, or for a frequent shape with any operands.
//
//   a use:     | opcode | the phrase's number, if the opcode is LONG_USE | given operands |
//   a phrase:  | size of the given operands | steps |
//   a step:    | flags and a number | opcode | own operands |
#ifndef DSC_PHRASES_H
#define DSC_PHRASES_H

#include "dsc/opcodes.h"
#include "dsc/program.h"

enum {
    FIRST_SHORT_USE = 232, // The opcodes from here use the phrases from 0.
    LONG_USE = 255,
    SHORT_USE_COUNT = LONG_USE - FIRST_SHORT_USE,
    PHRASE_LIMIT = 256,
    PHRASE_STEP_LIMIT = 16,
    PHRASES_SIZE_LIMIT = 0xFFF0,
    STEP_HEADER_SIZE = 2,
    TAIL_SIZE = 3, // A JUMP16 with an operand of its own holds a position, and not a distance.
};

// The first byte of a step.
enum {
    STEP_NUMBER = 0x1F, // Where its operands start among those given, or the size of its own.
    STEP_IS_GIVEN = 0x20,
    STEP_LEAVES = 0x40, // The phrase ends before this last step runs, so it may jump or call.
    STEP_IS_LAST = 0x80,
};

static inline uint32_t use_header_size(const uint8_t *use) {
    return *use == LONG_USE ? 2 : 1;
}

static inline size_t use_number(const uint8_t *use) {
    return *use == LONG_USE ? use[1] : (size_t)*use - FIRST_SHORT_USE;
}

// Where the phrase starts in its section, which opens with two bytes for each.
static inline uint32_t phrase_offset(const uint8_t *phrases, const uint8_t *use) {
    return get16(phrases + 2 * use_number(use));
}

// Whether the instruction may be a step. `first_operand` matters only for a built-in.
bool may_be_step(Opcode op, uint32_t first_operand);
// Whether it may go on anywhere but at the instruction after it.
bool opcode_transfers(Opcode op);

// Reads the instructions from `end` up to `limit`, in the order of format 1.
typedef struct {
    const Program *program;
    uint32_t end, limit;
    uint32_t start;          // It and `end` enclose the latest instruction, or the use that ran it.
    uint32_t step, steps;    // Where the next step is, or 0, and how many of this use are read.
    Instruction instruction; // Any jump counts from `end`.
} CodeReader;

static inline CodeReader code_reader(const Program *program, uint32_t start, uint32_t limit) {
    return (CodeReader){.program = program, .end = start, .limit = limit};
}

static inline bool code_has_more(const CodeReader *reader) {
    return (RUNS_FORMAT_2 && reader->step) || reader->end < reader->limit;
}

// Fails on an instruction, use or phrase that is malformed.
bool code_read(CodeReader *reader);

#endif
