// The instruction set. This one table gives the enum, the assembler's and verifier's operand
// layouts, the VM's dispatch table, the disassembler and the table in runtime-spec/bytecode.md.
//
// The machine has an accumulator A, a reference R to a string or array, and a text being built, T.
// Locals and temporaries are numbered slots of the routine's frame, so there is no operand stack.
// In a meaning, x, y and z are the operands.
#ifndef DSC_OPCODES_H
#define DSC_OPCODES_H

#include "dsc/arithmetic.h"
#include "dsc/bytes.h"

// clang-format off
// X(letter, bytes, is signed, meaning)
#define DSC_OPERANDS(X) \
    X('b', 1, false, "a number") \
    X('c', 1, true,  "a number") \
    X('H', 2, false, "a number") \
    X('h', 2, true,  "a number") \
    X('u', 3, false, "a number") \
    X('w', 4, true,  "a number") \
    X('l', 1, false, "a slot") \
    X('p', 1, false, "the first of two slots") \
    X('1', 2, false, "the address of one byte") \
    X('2', 2, false, "the address of two bytes") \
    X('4', 2, false, "the address of four bytes") \
    X('d', 1, false, "an entry of the array table") \
    X('s', 2, false, "the offset of a literal in the pool") \
    X('S', 3, false, "the offset of a literal in the pool") \
    X('f', 1, false, "a function") \
    X('F', 2, false, "a function") \
    X('t', 1, false, "a thread") \
    X('T', 2, false, "a thread") \
    X('y', 1, false, "a built-in") \
    X('j', 1, true,  "a jump") \
    X('J', 2, true,  "a jump") \
    X('K', 3, true,  "a jump")

#define DSC_COMPUTE_OPCODE(X, suffix, operands, left, right, name, spelling, result) \
    X(name##suffix, operands, "A = " left " " spelling " " right)
#define DSC_BRANCH_OPCODE(X, suffix, operands, left, right, name, spelling, result) \
    X(J##name##suffix, operands, "jump if " left " " spelling " " right)

// X(name, operand letters, meaning). An opcode's number is its position, so new ones go last.
#define DSC_OPCODES(X) \
    X(END, "", "end this run of the thread") \
    X(RETURN, "", "return A to the caller") \
    X(JUMP, "j", "jump") \
    X(JUMP16, "J", "jump") \
    X(JUMP24, "K", "jump") \
    X(SWITCH8, "hb", "jump by entry A - x of the y one-byte entries that follow, if there is one") \
    X(SWITCH16, "hb", "the same, with entries of two bytes") \
    X(SWITCH24, "hb", "the same, with entries of three bytes") \
    X(JZ, "j", "jump if A == 0") \
    X(JNZ, "j", "jump if A != 0") \
    X(JZ_PORT, "bj", "A = port x; jump if A == 0") \
    X(JNZ_PORT, "bj", "A = port x; jump if A != 0") \
    X(JZ_AND, "bj", "A = A & x; jump if A == 0") \
    X(JNZ_AND, "bj", "A = A & x; jump if A != 0") \
    DSC_COMPARISONS(DSC_BRANCH_OPCODE, X, _B, "bj", "A", "x") \
    DSC_COMPARISONS(DSC_BRANCH_OPCODE, X, _W, "wj", "A", "x") \
    DSC_COMPARISONS(DSC_BRANCH_OPCODE, X, _L, "lj", "A", "slot x") \
    DSC_COMPARISONS(DSC_BRANCH_OPCODE, X, _G, "4j", "A", "int32 at x") \
    DSC_COMPARISONS(DSC_BRANCH_OPCODE, X, _LB, "lbj", "slot x", "y") \
    DSC_COMPARISONS(DSC_BRANCH_OPCODE, X, _LL, "llj", "slot x", "slot y") \
    DSC_OPERATORS(DSC_COMPUTE_OPCODE, X, _B, "b", "A", "x") \
    DSC_OPERATORS(DSC_COMPUTE_OPCODE, X, _W, "w", "A", "x") \
    DSC_OPERATORS(DSC_COMPUTE_OPCODE, X, _L, "l", "A", "slot x") \
    DSC_OPERATORS(DSC_COMPUTE_OPCODE, X, _G, "4", "A", "int32 at x") \
    DSC_OPERATORS(DSC_COMPUTE_OPCODE, X, _LB, "lb", "slot x", "y") \
    DSC_OPERATORS(DSC_COMPUTE_OPCODE, X, _LL, "ll", "slot x", "slot y") \
    X(ZERO, "", "A = 0") \
    X(ONE, "", "A = 1") \
    X(LOAD_B, "b", "A = x") \
    X(LOAD_H, "h", "A = x") \
    X(LOAD_W, "w", "A = x") \
    X(LOAD_L, "l", "A = slot x") \
    X(LOAD_L0, "", "A = slot 0") \
    X(LOAD_L1, "", "A = slot 1") \
    X(LOAD_L2, "", "A = slot 2") \
    X(LOAD_L3, "", "A = slot 3") \
    X(STORE_L, "l", "slot x = A") \
    X(STORE_L0, "", "slot 0 = A") \
    X(STORE_L1, "", "slot 1 = A") \
    X(STORE_L2, "", "slot 2 = A") \
    X(STORE_L3, "", "slot 3 = A") \
    X(SWAP_L, "l", "exchange A and slot x") \
    X(ADD_TO_L, "l", "slot x += A") \
    X(ADD_TO_G, "4", "int32 at x += A") \
    X(BUMP_L, "lc", "slot x += y") \
    X(BUMP_G, "4c", "int32 at x += y") \
    X(NARROW8, "", "A = its low 8 bits, signed") \
    X(NARROW16, "", "A = its low 16 bits, signed") \
    X(LOAD_G8, "1", "A = int8 at x") \
    X(LOAD_G16, "2", "A = int16 at x") \
    X(LOAD_G32, "4", "A = int32 at x") \
    X(LOAD_GBYTE, "1", "A = the unsigned byte at x") \
    X(STORE_G8, "1", "int8 at x = A") \
    X(STORE_G16, "2", "int16 at x = A") \
    X(STORE_G32, "4", "int32 at x = A") \
    X(SAVE_G8, "1", "int8 at x = A, noting a write to storage") \
    X(SAVE_G16, "2", "int16 at x = A, noting a write to storage") \
    X(SAVE_G32, "4", "int32 at x = A, noting a write to storage") \
    X(GET8, "d", "A = int8 element A of array x") \
    X(GET16, "d", "A = int16 element A of array x") \
    X(GET32, "d", "A = int32 element A of array x") \
    X(GETBYTE, "d", "A = unsigned byte A of array x") \
    X(GET8_L, "dl", "A = int8 element (slot y) of array x") \
    X(GET16_L, "dl", "A = int16 element (slot y) of array x") \
    X(GET32_L, "dl", "A = int32 element (slot y) of array x") \
    X(GETBYTE_L, "dl", "A = unsigned byte (slot y) of array x") \
    X(PUT8, "dl", "int8 element (slot y) of array x = A") \
    X(PUT16, "dl", "int16 element (slot y) of array x = A") \
    X(PUT32, "dl", "int32 element (slot y) of array x = A") \
    X(GET8_R, "", "A = int8 element A of R") \
    X(GET16_R, "", "A = int16 element A of R") \
    X(GET32_R, "", "A = int32 element A of R") \
    X(GETBYTE_R, "", "A = unsigned byte A of R") \
    X(PUT8_R, "l", "int8 element (slot x) of R = A, noting a write to storage") \
    X(PUT16_R, "l", "int16 element (slot x) of R = A, noting a write to storage") \
    X(PUT32_R, "l", "int32 element (slot x) of R = A, noting a write to storage") \
    X(INDEX, "lu", "A = slot x * y + A; -1 if A is not below y or either is negative or the sum overflows") \
    X(REF, "d", "R = array x") \
    X(REF_SHORT, "Hb", "R = the y bytes at address x") \
    X(REF_WIDE, "uu", "R = the y bytes at address x") \
    X(REF_LOCAL, "uu", "R = the y bytes at offset x of the routine's local area") \
    X(REF_LOAD, "p", "R = the address in slot x and size in slot x + 1") \
    X(REF_STORE, "p", "slot x = R's address; slot x + 1 = its size") \
    X(TEXT, "", "T = R, emptied") \
    X(TEXT_AT, "d", "T = array x, emptied") \
    X(TEXT_BLANK, "", "T = R, with every byte zeroed") \
    X(TEXT_MORE, "", "T = R, keeping its text") \
    X(TEXT_MORE_AT, "d", "T = array x, keeping its text") \
    X(TEXT_SAVE, "l", "slot x = T's length") \
    X(TEXT_RESUME, "l", "T = R, with the length in slot x") \
    X(TEXT_COPY, "", "replace R's text with T") \
    X(TEXT_SET, "s", "T = R, emptied; append literal x") \
    X(APPEND_LITERAL, "s", "append literal x to T") \
    X(APPEND_FAR, "S", "append literal x to T") \
    X(APPEND_REF, "", "append R's text to T") \
    X(APPEND_AT, "d", "append the text of array x to T") \
    X(APPEND_NUMBER, "", "append A in decimal to T") \
    X(APPEND_FORMAT, "bb", "append A to T in format x, at least y wide") \
    X(TEXT_IS, "S", "A = 1 if R's text is literal x, else 0") \
    X(FOR, "p", "slot x = A; A = slot x + 1; slot x + 1 = 1 if A <= slot x, else -1") \
    X(NEXT_L, "lpJ", "unless slot x has reached slot y, add slot y + 1 to it and jump") \
    X(NEXT_G, "4pJ", "the same, for the int32 at x") \
    X(STEP, "pJ", "jump if A has reached slot x, else add slot x + 1 to A") \
    X(CALL, "fl", "call x, with the link in slot y and the new frame after it") \
    X(CALL_FAR, "Fl", "call x, with the link in slot y and the new frame after it") \
    X(CLEAR, "lb", "zero y slots from slot x") \
    X(ENTER, "ub", "open a zeroed local area of x bytes, above a frame of y slots") \
    X(LEAVE, "u", "close a local area of x bytes") \
    X(START, "t", "start or arm thread x") \
    X(START_FAR, "T", "start or arm thread x") \
    X(POLL, "T", "wake thread x if its variable is not zero") \
    X(SLEEP, "", "sleep for A milliseconds") \
    X(TICK, "", "count one statement") \
    X(PORT_READ, "b", "A = port x") \
    X(PORT_WRITE, "b", "port x = A") \
    X(ANALOG_READ, "b", "A = analogue port x") \
    X(BUILTIN, "y", "run built-in x, which takes no slots") \
    X(BUILTIN_L, "yl", "run built-in x, with its slots from slot y") \
    X(PORT_OFF, "b", "A = 0; PORT_WRITE x") \
    X(PORT_ON, "b", "A = 1; PORT_WRITE x") \
    X(ZERO_G8, "1", "A = 0; STORE_G8 x") \
    X(ZERO_G32, "4", "A = 0; STORE_G32 x") \
    X(SAVE_ZERO_G8, "1", "A = 0; SAVE_G8 x") \
    X(SHR_GB, "4b", "LOAD_G32 x; SHR_B y") \
    X(AND_GB, "4b", "LOAD_G32 x; AND_B y") \
    X(PASS, "dp", "REF x; REF_STORE y") \
    X(TEXT_SHORT, "Hb", "REF_SHORT x, y; TEXT") \
    X(TEXT_SET_AT, "ds", "TEXT_AT x; APPEND_LITERAL y")

typedef enum {
#define X(name, operands, meaning) OP_##name,
    DSC_OPCODES(X)
#undef X
    OP_COUNT
} Opcode;
// clang-format on

// The first operand of APPEND_FORMAT.
enum { FORMAT_DECIMAL, FORMAT_HEX, FORMAT_BINARY, FORMAT_BYTE, FORMAT_ZEROS = 0x80 };

enum { MAX_OPERANDS = 3 };

typedef struct {
    Opcode op;
    int32_t operands[MAX_OPERANDS];
    uint32_t size; // Includes a switch's table.
    const uint8_t *table;
} Instruction;

extern const char opcode_operands[OP_COUNT][MAX_OPERANDS + 1];

size_t operand_size(char letter);
// Fails if `code` starts with an unknown opcode, or ends inside the instruction.
bool instruction_decode(Bytes code, Instruction *instruction);
// The same, for an opcode that lies apart from its operands.
bool operands_decode(Opcode op, Bytes operands, Instruction *instruction);

static inline bool operand_is_jump(char letter) {
    return letter == 'j' || letter == 'J' || letter == 'K';
}
static inline bool opcode_is_switch(Opcode op) {
    return op >= OP_SWITCH8 && op <= OP_SWITCH24;
}
static inline bool opcode_falls_through(Opcode op) {
    return op > OP_JUMP24;
}
static inline size_t switch_entry_size(Opcode op) {
    return (size_t)(op - OP_SWITCH8) + 1;
}

// How far past the end of a switch its entry `index` jumps.
static inline uint32_t switch_entry(const Instruction *instruction, size_t index) {
    const size_t width = switch_entry_size(instruction->op);
    return get_unsigned(instruction->table + index * width, width);
}

#endif
