// Assembles a routine's steps into bytecode. Every jump starts in its shortest form, and grows
// until it reaches its target.
//
// A conditional jump has only a short form. To go further it is negated, and hops over a long jump.
#include "codegen/generator.h"

enum { LONGEST_REACH = 2 };

static bool is_conditional(const Step *step) {
    return step->op >= OP_JZ && step->op < OP_ADD_B;
}

static uint32_t plain_size(Opcode op) {
    uint32_t size = 1;
    for (const char *letter = opcode_operands[op]; *letter; letter++)
        size += (uint32_t)operand_size(*letter);
    return size;
}

static uint32_t step_size(const Step *step, const uint8_t *sizes) {
    if (step->op == OP_SWITCH8)
        return sizes[step->op] + (uint32_t)step->y * (step->reach + 1U);
    return sizes[step->op] + step->reach +
           (step->reach && is_conditional(step) ? sizes[OP_JUMP] : 0U);
}

void measure_opcodes(Generator *generator) {
    for (Opcode op = 0; op < OP_COUNT; op++)
        generator->sizes[op] = (uint8_t)plain_size(op);
    for (Opcode op = 0; op < OP_COUNT; op++) {
        const Step furthest = {.op = (uint16_t)op, .reach = op < OP_ADD_B ? LONGEST_REACH : 0};
        generator->worst_sizes[op] = (uint8_t)step_size(&furthest, generator->sizes);
    }
}

static void place_labels(const Generator *generator) {
    uint32_t offset = 0;
    EACH (const Step, step, generator->steps) {
        if (step->op == STEP_LABEL)
            generator->labels.items[step->label] = offset;
        offset += step_size(step, generator->sizes);
    }
}

static int32_t distance_to(const Generator *generator, Label label, uint32_t from) {
    return (int32_t)(generator->labels.items[label] - from);
}

static uint8_t reach_needed(const Generator *generator, const Step *step, uint32_t end) {
    if (step->op == OP_JUMP || is_conditional(step)) {
        const int32_t distance = distance_to(generator, step->label, end);
        return distance == sign_extend((uint32_t)distance, 1) ? 0
               : distance == (int16_t)distance                ? 1
                                                              : LONGEST_REACH;
    }
    int32_t furthest = 0;
    for (int32_t i = 0; step->op == OP_SWITCH8 && i < step->y; i++)
        furthest =
            MAX(furthest,
                distance_to(generator, generator->tables.items[step->label + (uint32_t)i], end));
    return furthest <= UINT8_MAX ? 0 : furthest <= UINT16_MAX ? 1 : LONGEST_REACH;
}

static bool grow_jumps(const Generator *generator) {
    bool grew = false;
    uint32_t end = 0;
    EACH (Step, step, generator->steps) {
        end += step_size(step, generator->sizes);
        const uint8_t needed = step->op < OP_ADD_B ? reach_needed(generator, step, end) : 0;
        grew |= needed > step->reach;
        step->reach = MAX(step->reach, needed);
    }
    return grew;
}

static uint8_t *put_instruction(uint8_t *at, Opcode op, const Step *step, int32_t distance) {
    const int32_t values[] = {step->x, step->y, 0};
    *at++ = (uint8_t)op;
    for (size_t i = 0; i < MAX_OPERANDS && opcode_operands[op][i]; i++) {
        const char letter = opcode_operands[op][i];
        put_unsigned(at, operand_size(letter),
                     (uint32_t)(operand_is_jump(letter) ? distance : values[i]));
        at += operand_size(letter);
    }
    return at;
}

static void put_step(const Generator *generator, uint8_t *at, const Step *step, uint32_t end) {
    const int32_t distance = step_jumps(step) ? distance_to(generator, step->label, end) : 0;
    if (is_conditional(step) && step->reach) {
        at = put_instruction(at, (Opcode)(OP_JZ + ((step->op - OP_JZ) ^ 1)), step,
                             generator->sizes[OP_JUMP] + step->reach);
        put_instruction(at, (Opcode)(OP_JUMP + step->reach), step, distance);
        return;
    }
    at = put_instruction(at, (Opcode)(step->op + step->reach), step, distance);
    for (size_t i = 0; step->op == OP_SWITCH8 && i < (size_t)step->y; i++)
        put_unsigned(
            at + i * (step->reach + 1U), step->reach + 1U,
            (uint32_t)distance_to(generator, generator->tables.items[step->label + i], end));
}

// A statement that left no code shares its position with the next, which then takes its place.
static void record_line(const Generator *generator, uint32_t source_offset) {
    LineInfos *const lines = &generator->layout->lines;
    const LineInfo line = {(uint32_t)generator->code.size, source_offset};
    if (lines->count && lines->items[lines->count - 1].position == line.position)
        lines->count--;
    PUSH(generator->arena, *lines, line);
}

void assemble_steps(Generator *generator) {

    do
        place_labels(generator);
    while (grow_jumps(generator));
    Layout *const layout = generator->layout;
    layout->start = (uint32_t)generator->code.size;
    EACH (const Step, step, generator->steps) {
        if (step->op == STEP_LINE)
            record_line(generator, (uint32_t)step->x);
        if (step->op >= OP_COUNT)
            continue;
        uint8_t *const at = buffer_extend(&generator->code, step_size(step, generator->sizes));
        put_step(generator, at, step, (uint32_t)generator->code.size - layout->start);
    }
    layout->end = (uint32_t)generator->code.size;
}
