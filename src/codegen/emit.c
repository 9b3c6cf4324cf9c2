// Adds steps to the routine being generated, and allocates its labels, slots and literals.
#include "codegen/generator.h"

void emit_jump(Generator *generator, Opcode op, int32_t x, int32_t y, Label target) {
    PUSH(generator->arena, generator->steps,
         (Step){.op = (uint16_t)op, .x = x, .y = y, .label = target});
    generator->worst_size += generator->worst_sizes[op] + (op == OP_SWITCH8 ? 3 * (size_t)y : 0);
}

void emit(Generator *generator, Opcode op, int32_t x, int32_t y) {
    emit_jump(generator, op, x, y, 0);
}

Label new_label(Generator *generator) {
    PUSH(generator->arena, generator->labels, 0);
    return (Label)generator->labels.count - 1;
}

void place_label(Generator *generator, Label label) {
    generator->labels.items[label] = (uint32_t)generator->steps.count;
    PUSH(generator->arena, generator->steps, (Step){.op = STEP_LABEL, .label = label});
}

void emit_statement_start(Generator *generator, uint32_t offset, bool is_counted) {
    generator->line = offset;
    PUSH(generator->arena, generator->steps, (Step){.op = STEP_LINE, .x = (int32_t)offset});
    if (is_counted && generator->counts_statements)
        emit(generator, OP_TICK, 0, 0);
}

void emit_constant(Generator *generator, int32_t value) {
    if (value == 0 || value == 1)
        emit(generator, value ? OP_ONE : OP_ZERO, 0, 0);
    else if (value == (uint8_t)value)
        emit(generator, OP_LOAD_B, value, 0);
    else
        emit(generator, value == (int16_t)value ? OP_LOAD_H : OP_LOAD_W, value, 0);
}

void emit_load_slot(Generator *generator, int32_t slot) {
    emit(generator, slot < FRAME_MINIMUM ? (Opcode)(OP_LOAD_L0 + slot) : OP_LOAD_L, slot, 0);
}

void emit_store_slot(Generator *generator, int32_t slot) {
    emit(generator, slot < FRAME_MINIMUM ? (Opcode)(OP_STORE_L0 + slot) : OP_STORE_L, slot, 0);
}

void emit_narrow(Generator *generator, ValueType type) {
    if (type == VALUE_INT8 || type == VALUE_INT16)
        emit(generator, type == VALUE_INT8 ? OP_NARROW8 : OP_NARROW16, 0, 0);
}

int32_t new_slots(Generator *generator, uint32_t count) {
    const uint32_t first = generator->used.slots;
    generator->used.slots += count;
    generator->layout->slots = MAX(generator->layout->slots, generator->used.slots);
    if (generator->used.slots > FRAME_LIMIT && !generator->ran_out_of_slots) {
        generator->ran_out_of_slots = true;
        generator->crowded_line = generator->line;
    }
    return (int32_t)first;
}

int32_t emit_spill(Generator *generator) {
    const int32_t slot = new_slots(generator, 1);
    emit_store_slot(generator, slot);
    return slot;
}

uint32_t pool_offset(Generator *generator, Bytes literal) {
    Name *const pooled = names_intern(&generator->literals, literal);
    if (!pooled->tag) {
        pooled->tag = (uint32_t)generator->pool.size + 1;
        buffer_add_byte(&generator->pool, (uint8_t)literal.size);
        buffer_add_bytes(&generator->pool, literal);
    }
    return pooled->tag - 1;
}
