// Decodes an instruction by the table of each opcode's operands.
#include "dsc/opcodes.h"

_Static_assert(OP_COUNT <= 256, "an opcode is one byte");

const char opcode_operands[OP_COUNT][MAX_OPERANDS + 1] = {
#define X(name, operands, meaning) operands,
    DSC_OPCODES(X)
#undef X
};

static const struct {
    uint8_t size;
    bool is_signed;
} operand_table['z'] = {
#define X(letter, size, is_signed, meaning) [letter] = {size, is_signed},
    DSC_OPERANDS(X)
#undef X
};

size_t operand_size(char letter) {
    return operand_table[(uint8_t)letter].size;
}

bool operands_decode(Opcode op, Bytes operands, Instruction *instruction) {
    if (op >= OP_COUNT)
        return false;
    *instruction = (Instruction){.op = op};
    const char *const letters = opcode_operands[instruction->op];
    size_t at = 0;
    for (size_t i = 0; letters[i]; i++) {
        const size_t size = operand_size(letters[i]);
        if (size > operands.size - at)
            return false;
        const uint32_t value = get_unsigned(operands.data + at, size);
        instruction->operands[i] = operand_table[(uint8_t)letters[i]].is_signed
                                       ? sign_extend(value, size)
                                       : (int32_t)value;
        at += size;
    }
    instruction->table = operands.data + at;
    if (opcode_is_switch(instruction->op))
        at += (size_t)instruction->operands[1] * switch_entry_size(instruction->op);
    instruction->size = (uint32_t)at + 1;
    return at <= operands.size;
}

bool instruction_decode(Bytes code, Instruction *instruction) {
    return code.size && operands_decode((Opcode)code.data[0], (Bytes){code.data + 1, code.size - 1},
                                        instruction);
}
