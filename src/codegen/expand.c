// Rewrites a program in format 1, for firmware that runs no other.
#include "codegen/recode.h"

static CodeReader whole_code(const Program *program) {
    return code_reader(program, program_routine_start(program, 0), (uint32_t)program->code.size);
}

// Returns NULL if the code would be larger than any program.
static const uint32_t *place_instructions(Arena *arena, const Program *program) {
    uint32_t *const moved = NEW_ARRAY(arena, uint32_t, program->code.size + 1);
    uint32_t size = 0;
    for (CodeReader reader = whole_code(program); code_has_more(&reader);) {
        if (!code_read(&reader) || size > PROGRAM_LIMIT)
            return NULL;
        size += reader.instruction.size;
        moved[reader.end] = size;
    }
    return moved;
}

static void add_instruction(Buffer *code, const Instruction *instruction) {
    const char *const letters = opcode_operands[instruction->op];
    const size_t end = code->size + instruction->size;
    buffer_add_byte(code, (uint8_t)instruction->op);
    for (size_t i = 0; letters[i]; i++)
        buffer_add_binary(code, operand_size(letters[i]), (uint32_t)instruction->operands[i]);
    buffer_extend(code, end - code->size); // For a switch's table.
}

bool program_expand(Arena *arena, Bytes *image, DebugInfo *debug) {
    Program program;
    if (program_open(&program, *image))
        return false;
    if (!program_is_compact(*image))
        return true;
    Recoding recoding = {place_instructions(arena, &program), {.arena = arena}, {.arena = arena}};
    if (!recoding.moved)
        return false;
    for (CodeReader reader = whole_code(&program); code_has_more(&reader) && code_read(&reader);) {
        add_instruction(&recoding.code, &reader.instruction);
        if (!recode_jumps(&recoding, &reader.instruction, reader.end))
            return false;
    }
    *image = recode_image(&recoding, &program, *image, debug);
    return image->size <= PROGRAM_LIMIT;
}
