// Generates reads and writes of variables, elements, ports and assignable built-ins.
#include "codegen/generator.h"
#include <stdlib.h>

// An entry in the array table takes four bytes, and saves two on each reference to the array.
enum { WORTHWHILE_WEIGHT = 3, SHORT_ADDRESS_LIMIT = 0x10000 };

static int compare_weights(const void *left, const void *right) {
    const Symbol *const a = *(const Symbol *const *)left;
    const Symbol *const b = *(const Symbol *const *)right;
    if (a->reference_weight != b->reference_weight)
        return a->reference_weight > b->reference_weight ? -1 : 1;
    return (a->address > b->address) - (a->address < b->address);
}

void choose_arrays(Generator *generator) {
    Symbols *const arrays = &generator->arrays;
    EACH (Symbol *const, entry, generator->model->statics) {
        Symbol *const variable = *entry;
        variable->mark = 0;
        if (generator->optimise && variable->rank &&
            variable->reference_weight >= WORTHWHILE_WEIGHT && variable->address <= UINT16_MAX &&
            variable->size <= UINT16_MAX)
            PUSH(generator->arena, *arrays, variable);
    }
    if (arrays->count > ARRAY_TABLE_LIMIT) {
        qsort(arrays->items, arrays->count, sizeof(Symbol *), compare_weights);
        arrays->count = ARRAY_TABLE_LIMIT;
    }
    for (size_t i = 0; i < arrays->count; i++)
        arrays->items[i]->mark = (uint32_t)i + 1;
}

static bool is_in_table(const Symbol *variable) {
    return symbol_is_static(variable) && variable->mark;
}

void generate_reference(Generator *generator, const Symbol *variable) {
    const int32_t address = (int32_t)variable->address;
    const int32_t size = (int32_t)variable->size;
    if (variable->storage == STORAGE_REFERENCE)
        emit(generator, OP_REF_LOAD, address, 0);
    else if (variable->storage == STORAGE_AREA)
        emit(generator, OP_REF_LOCAL, address, size);
    else if (is_in_table(variable))
        emit(generator, OP_REF, (int32_t)variable->mark - 1, 0);
    else
        emit(generator, address <= UINT16_MAX && size <= UINT8_MAX ? OP_REF_SHORT : OP_REF_WIDE,
             address, size);
}

bool has_short_address(const Generator *generator, const Expr *expr, int32_t *address) {
    if ((expr->kind != EXPR_VARIABLE && expr->kind != EXPR_ELEMENT) ||
        !symbol_is_static(expr->symbol))
        return false;
    if (expr->kind == EXPR_ELEMENT && !generator->optimise)
        return false;
    uint32_t flat = 0;
    const uint32_t *dimension = expr->symbol->dimensions;
    for (const Expr *index = expr->right; index; index = index->next, dimension++) {
        if (!(index->flags & IS_CONSTANT) || (uint32_t)index->value >= *dimension)
            return false;
        flat = flat * *dimension + (uint32_t)index->value;
    }
    *address = (int32_t)(expr->symbol->address + flat * value_width(expr->symbol->type));
    return *address < SHORT_ADDRESS_LIMIT;
}

// A number that has no short address is reached as the only element of an array.
static void generate_index(Generator *generator, const Expr *element) {
    const Temporaries before = generator->used;
    if (!element->right) {
        emit_constant(generator, 0);
        return;
    }
    generate_number(generator, element->right);
    uint32_t dimension = 1;
    for (const Expr *index = element->right->next; index; index = index->next, dimension++) {
        const int32_t outer = emit_spill(generator);
        generate_number(generator, index);
        emit(generator, OP_INDEX, outer,
             (int32_t)MIN(element->symbol->dimensions[dimension], RAM_LIMIT));
        generator->used = before;
    }
}

static bool is_indexed_by_slot(const Generator *generator, const Expr *element) {
    return generator->optimise && element->right && !element->right->next &&
           is_in_slot(element->right);
}

// Gives the element whose index is in `slot`, or in A if that is negative.
static void emit_get(Generator *generator, const Symbol *array, int32_t slot) {
    if (is_in_table(array)) {
        emit(generator, (Opcode)((slot < 0 ? OP_GET8 : OP_GET8_L) + array->type),
             (int32_t)array->mark - 1, slot);
        return;
    }
    if (slot >= 0)
        emit_load_slot(generator, slot);
    generate_reference(generator, array);
    emit(generator, (Opcode)(OP_GET8_R + array->type), 0, 0);
}

void generate_read(Generator *generator, const Expr *source) {
    const Symbol *const symbol = source->symbol;
    int32_t address = 0;
    if (source->kind == EXPR_PORT) {
        emit(generator, symbol->is_analog ? OP_ANALOG_READ : OP_PORT_READ, symbol->value, 0);
    } else if (is_in_slot(source)) {
        emit_load_slot(generator, (int32_t)symbol->address);
    } else if (has_short_address(generator, source, &address)) {
        emit(generator, (Opcode)(OP_LOAD_G8 + symbol->type), address, 0);
    } else if (is_indexed_by_slot(generator, source)) {
        emit_get(generator, symbol, (int32_t)source->right->symbol->address);
    } else {
        generate_index(generator, source);
        emit_get(generator, symbol, -1);
    }
}

// A built-in that can be set takes one slot, holding its index or its owner.
Place place_prepare(Generator *generator, const Expr *target, const Expr *later) {
    int32_t address = 0;
    if (target->kind == EXPR_PORT || is_in_slot(target) ||
        has_short_address(generator, target, &address))
        return (Place){target, -1};
    if (is_indexed_by_slot(generator, target) && !(later && later->flags & CHANGES_STATE))
        return (Place){target, (int32_t)target->right->symbol->address};
    if (target->kind != EXPR_BUILTIN)
        generate_index(generator, target);
    else if (target->right)
        generate_number(generator, target->right);
    else
        emit_constant(generator, target->symbol->value);
    return (Place){target, emit_spill(generator)};
}

void place_load(Generator *generator, Place place) {
    if (place.index < 0) {
        generate_read(generator, place.target);
    } else if (place.target->kind == EXPR_BUILTIN) {
        emit_load_slot(generator, place.index);
        emit_builtin(generator, place.target->op, 0);
    } else {
        emit_get(generator, place.target->symbol, place.index);
    }
}

static void store_in_variable(Generator *generator, Place place) {
    const Symbol *const variable = place.target->symbol;
    const unsigned width = variable->type == VALUE_STRING ? VALUE_INT8 : variable->type;
    int32_t address = 0;
    if (is_in_slot(place.target)) {
        emit_narrow(generator, variable->type);
        emit_store_slot(generator, (int32_t)variable->address);
    } else if (has_short_address(generator, place.target, &address)) {
        emit(generator, (Opcode)((symbol_is_saved(variable) ? OP_SAVE_G8 : OP_STORE_G8) + width),
             address, 0);
    } else if (is_in_table(variable) && !symbol_is_saved(variable)) {
        emit(generator, (Opcode)(OP_PUT8 + width), (int32_t)variable->mark - 1, place.index);
    } else {
        generate_reference(generator, variable);
        emit(generator, (Opcode)(OP_PUT8_R + width), place.index, 0);
    }
    for (const Routine *thread = variable->first_triggered; thread; thread = thread->next_triggered)
        emit(generator, OP_POLL, (int32_t)layout_of(generator, thread)->index, 0);
}

void place_store(Generator *generator, Place place) {
    if (place.target->kind == EXPR_PORT)
        emit(generator, OP_PORT_WRITE, place.target->symbol->value, 0);
    else if (place.target->kind == EXPR_BUILTIN)
        emit_builtin(generator, place.target->op + 1U, place.index);
    else
        store_in_variable(generator, place);
}
