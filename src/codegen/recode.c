// Puts rewritten code into a program: corrects its jumps, its table of routines and its lines.
#include "codegen/recode.h"
#include "dsc/checksum.h"

static int32_t new_distance(const Recoding *recoding, uint32_t old_target) {
    return (int32_t)(recoding->moved[old_target] - (uint32_t)recoding->code.size);
}

static bool recode_switch(const Recoding *recoding, const Instruction *instruction,
                          uint32_t old_end) {
    const size_t width = switch_entry_size(instruction->op);
    const size_t count = (size_t)instruction->operands[1];
    uint8_t *const table = recoding->code.data + recoding->code.size - count * width;
    for (size_t i = 0; i < count; i++) {
        const uint32_t distance =
            (uint32_t)new_distance(recoding, old_end + switch_entry(instruction, i));
        if (distance >> 8 * width)
            return false;
        put_unsigned(table + i * width, width, distance);
    }
    return true;
}

bool recode_jumps(const Recoding *recoding, const Instruction *instruction, uint32_t old_end) {
    if (opcode_is_switch(instruction->op))
        return recode_switch(recoding, instruction, old_end);
    const char *const letters = opcode_operands[instruction->op];
    const size_t count = strlen(letters);
    if (!count || !operand_is_jump(letters[count - 1]))
        return true;
    const size_t width = operand_size(letters[count - 1]);
    const int32_t distance =
        new_distance(recoding, old_end + (uint32_t)instruction->operands[count - 1]);
    put_unsigned(recoding->code.data + recoding->code.size - width, width, (uint32_t)distance);
    return distance == sign_extend((uint32_t)distance, width);
}

static uint32_t new_position(const Recoding *recoding, const Program *program, uint32_t position) {
    return recoding->moved[MIN(position, program->code.size)];
}

static void move_lines(const Recoding *recoding, const Program *program, DebugInfo *debug) {
    Arena *const arena = recoding->code.arena;
    RoutineInfo *const routines = NEW_ARRAY(arena, RoutineInfo, debug->routines.count);
    for (size_t i = 0; i < debug->routines.count; i++) {
        const RoutineInfo *const old = &debug->routines.items[i];
        const size_t count = old->lines.count;
        routines[i] = *old;
        routines[i].start = new_position(recoding, program, old->start);
        routines[i].end = new_position(recoding, program, old->end);
        routines[i].lines = (LineInfos){NEW_ARRAY(arena, LineInfo, count), count, count};
        for (size_t j = 0; j < count; j++)
            routines[i].lines.items[j] =
                (LineInfo){new_position(recoding, program, old->lines.items[j].position),
                           old->lines.items[j].line};
    }
    debug->routines.items = routines;
    debug->routines.capacity = debug->routines.count;
}

Bytes recode_image(const Recoding *recoding, const Program *program, Bytes image,
                   DebugInfo *debug) {
    Buffer out = {.arena = recoding->code.arena};
    buffer_add(&out, image.data, (size_t)(program->phrases.data - image.data));
    out.data[4] = recoding->phrases.size ? PROGRAM_FORMAT : PROGRAM_FIRST_FORMAT;
    put32(out.data + 28, (uint32_t)recoding->code.size);
    for (uint32_t i = 0; i < program->routine_count; i++)
        put_unsigned(out.data + PROGRAM_HEADER_SIZE + (size_t)i * ROUTINE_RECORD_SIZE, 3,
                     recoding->moved[program_routine_start(program, i)]);
    buffer_add_bytes(&out, buffer_bytes(&recoding->phrases));
    buffer_add_bytes(&out, buffer_bytes(&recoding->code));
    buffer_add_binary(&out, 4, checksum_crc(0, buffer_bytes(&out)));
    move_lines(recoding, program, debug);
    return buffer_bytes(&out);
}
