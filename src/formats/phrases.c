// Reads code one instruction at a time, and checks the form of the phrases that it uses.
#include "dsc/phrases.h"

#include "dsc/builtins.h"

_Static_assert((int)OP_COUNT <= (int)FIRST_SHORT_USE, "an opcode is an instruction or a use");

#ifndef DSC_FORMAT_1_ONLY
// A built-in that waits may look at its own instruction, or go back to it, so only the owners whose
// built-ins never wait are allowed. Firmware finds BooleanEval by searching the code.
static bool builtin_may_be_step(uint32_t id) {
    static const uint8_t owners[BUILTIN_COUNT] = {
#define X(id, handler, owner, ...) OWNER_##owner,
        DSC_BUILTINS(X)
#undef X
    };
    const uint32_t allowed = 1U << OWNER_COMPILER | 1U << OWNER_STRING | 1U << OWNER_ARRAY |
                             1U << OWNER_SYSTEM | 1U << OWNER_CLOCK;
    return id < BUILTIN_COUNT && id != BUILTIN_BOOLEAN_EVAL && allowed >> owners[id] & 1;
}

bool may_be_step(Opcode op, uint32_t first_operand) {
    return op == OP_BUILTIN || op == OP_BUILTIN_L ? builtin_may_be_step(first_operand)
                                                  : op < OP_COUNT && !opcode_is_switch(op);
}

bool opcode_transfers(Opcode op) {
    return op < OP_ADD_B || (op >= OP_NEXT_L && op <= OP_CALL_FAR);
}

static bool read_use(CodeReader *reader, Bytes code) {
    const Bytes phrases = reader->program->phrases;
    if (use_header_size(code.data) > code.size || 2 * use_number(code.data) + 2 > phrases.size)
        return false;
    const uint32_t offset = phrase_offset(phrases.data, code.data);
    if (offset >= phrases.size)
        return false;
    reader->step = offset + 1;
    reader->steps = 0;
    reader->end += use_header_size(code.data) + phrases.data[offset];
    return reader->end <= reader->limit;
}

static bool read_given(CodeReader *reader, Opcode op, uint32_t flags) {
    const uint8_t *const code = reader->program->code.data;
    const uint32_t at =
        reader->start + use_header_size(code + reader->start) + (flags & STEP_NUMBER);
    return at <= reader->end &&
           operands_decode(op, (Bytes){code + at, reader->end - at}, &reader->instruction) &&
           (!(flags & STEP_LEAVES) || at + reader->instruction.size - 1 == reader->end);
}

// A tail must lead forwards, because the VM does not give way there.
static bool read_own(CodeReader *reader, Opcode op, uint32_t flags, Bytes own) {
    if (op != OP_JUMP16)
        return operands_decode(op, own, &reader->instruction) &&
               reader->instruction.size - 1 == own.size &&
               (op == OP_CALL || !(flags & STEP_LEAVES));
    if (own.size != TAIL_SIZE || get24(own.data) < reader->end)
        return false;
    reader->instruction =
        (Instruction){.op = op, .operands = {(int32_t)(get24(own.data) - reader->end)}, .size = 3};
    return true;
}

static bool read_step(CodeReader *reader) {
    const Bytes rest = bytes_after(reader->program->phrases, reader->step);
    if (rest.size < STEP_HEADER_SIZE || ++reader->steps > PHRASE_STEP_LIMIT)
        return false;
    const uint32_t flags = rest.data[0];
    const Opcode op = (Opcode)rest.data[1];
    const Bytes own = {rest.data + STEP_HEADER_SIZE,
                       flags & STEP_IS_GIVEN ? 0 : flags & STEP_NUMBER};
    reader->step = flags & STEP_IS_LAST ? 0 : reader->step + STEP_HEADER_SIZE + (uint32_t)own.size;
    return own.size <= rest.size - STEP_HEADER_SIZE &&
           (flags & STEP_LEAVES ? flags & STEP_IS_LAST : !opcode_transfers(op)) &&
           (flags & STEP_IS_GIVEN ? read_given(reader, op, flags)
                                  : read_own(reader, op, flags, own)) &&
           may_be_step(op, (uint32_t)reader->instruction.operands[0]);
}
#endif

bool code_read(CodeReader *reader) {
    const Bytes code = {reader->program->code.data + reader->end, reader->limit - reader->end};
#ifndef DSC_FORMAT_1_ONLY
    if (reader->step)
        return read_step(reader);
    if (code.size && code.data[0] >= FIRST_SHORT_USE) {
        reader->start = reader->end;
        return read_use(reader, code) && read_step(reader);
    }
    reader->steps = 0;
#endif
    if (!instruction_decode(code, &reader->instruction))
        return false;
    reader->start = reader->end;
    reader->end += reader->instruction.size;
    return true;
}
