// Generates calls of functions and built-ins.
#include "codegen/generator.h"
#include "dsc/characters.h"

enum { WHOLE_STRING = 65535, MODBUS_POLYNOMIAL = 0xA001 };

static void pass_reference(Generator *generator, const Expr *argument, uint32_t limit) {
    if (argument->kind != EXPR_VARIABLE && text_bound(argument) > limit)
        PUSH(generator->arena, generator->cuts, (Cut){argument->span, limit});
    generate_text_reference(generator, argument, limit);
    emit(generator, OP_REF_STORE, new_slots(generator, 2), 0);
}

static void generate_narrowed(Generator *generator, const Expr *value, ValueType type) {
    if (is_folded(generator, value)) {
        emit_constant(generator, sign_extend((uint32_t)value->value, value_width(type)));
    } else {
        generate_number(generator, value);
        emit_narrow(generator, type);
    }
}

// The arguments become the first slots of the callee's frame, except that a number in last place is
// passed in A.
void generate_call(Generator *generator, const Expr *call) {
    const Temporaries before = generator->used;
    const Routine *const callee = call->symbol->routine;
    const int32_t link = new_slots(generator, 1);
    Symbol *const *parameter = callee->locals.items;
    for (const Expr *argument = call->right; argument; argument = argument->next, parameter++) {
        if ((*parameter)->rank) {
            pass_reference(generator, argument, (*parameter)->size);
        } else {
            generate_narrowed(generator, argument, (*parameter)->type);
            if (argument->next)
                emit_spill(generator);
        }
    }
    const uint32_t index = layout_of(generator, callee)->index;
    emit(generator, index <= UINT8_MAX ? OP_CALL : OP_CALL_FAR, (int32_t)index, link);
    PUSH(generator->arena, generator->layout->calls, (CallUse){callee->order, (uint32_t)link});
    generator->used = before;
}

void emit_builtin(Generator *generator, Builtin id, int32_t first_slot) {
    emit(generator, signature_slots(builtin_table[id].signature) ? OP_BUILTIN_L : OP_BUILTIN,
         (int32_t)id, first_slot);
}

// Passes the value for one letter of a signature. `argument` is NULL if it was left out.
static void pass_builtin_value(Generator *generator, char letter, const Expr *argument) {
    if (letter == 'o')
        return;
    if (argument && (letter == 's' || letter == 'b')) {
        pass_reference(generator, argument, STRING_LIMIT);
        return;
    }
    if (!argument)
        emit_constant(generator, letter == 'm'   ? WHOLE_STRING
                                 : letter == 'c' ? MODBUS_POLYNOMIAL
                                                 : 0);
    else if (letter == 'g')
        emit_constant(generator, argument->value);
    else
        generate_number(generator, argument);
    if (signature_letter_slots(letter))
        emit_spill(generator);
}

// A comparison reads its left side first, so a string that a call on the right may change is
// copied. One byte more than the right side can have is enough to tell the two apart.
static void pass_compared_texts(Generator *generator, const Expr *left, const Expr *right) {
    if (left->kind == EXPR_VARIABLE && right->flags & CHANGES_STATE &&
        !survives_calls(generator, left->symbol, NULL, right)) {
        Expr part = *left;
        part.next = NULL;
        const Expr copy = {.kind = EXPR_JOIN, .type = TYPE_TEXT, .right = &part};
        generate_text_reference(generator, &copy, MIN(text_bound(right) + 1, STRING_LIMIT));
        emit(generator, OP_REF_STORE, new_slots(generator, 2), 0);
    } else {
        pass_reference(generator, left, STRING_LIMIT);
    }
    pass_reference(generator, right, STRING_LIMIT);
}

static void pass_builtin_values(Generator *generator, const Expr *call) {
    if (call->op == BUILTIN_SAME_TEXT) {
        pass_compared_texts(generator, call->right, call->right->next);
        return;
    }
    const char *letter = builtin_table[call->op].signature;
    if (*letter == 'H' || *letter == 'h')
        emit_constant(generator, call->symbol->value);
    if (*letter == 'H')
        emit_spill(generator);
    letter += is_one_of(*letter, "RHh");
    for (const Expr *argument = call->right; *letter;
         letter++, argument = argument ? argument->next : NULL)
        pass_builtin_value(generator, *letter, argument);
}

static const Expr *output_of(const Expr *call) {
    const char *letter = builtin_table[call->op].signature;
    letter += is_one_of(*letter, "RHh");
    const Expr *argument = call->right;
    for (; argument && *letter != 'o' && *letter != 'x'; letter++)
        argument = argument->next;
    return argument;
}

void generate_builtin(Generator *generator, const Expr *call, const Scratch *scratch,
                      int32_t slot) {
    if (generator->optimise && call->op == BUILTIN_SIZE &&
        call->symbol->storage != STORAGE_REFERENCE) {
        emit_constant(generator, (int32_t)call->symbol->size);
        return;
    }
    const Temporaries before = generator->used;
    const Expr *const output = output_of(call);
    const Place place = output ? place_prepare(generator, output, NULL) : (Place){0};
    const int32_t first_slot = (int32_t)generator->used.slots;
    pass_builtin_values(generator, call);
    if (scratch)
        emit_text_resume(generator, scratch, slot);
    if (builtin_table[call->op].owner == OWNER_STRING)
        generate_reference(generator, call->symbol);
    emit_builtin(generator, call->op, first_slot);
    if (output)
        place_store(generator, place);
    if (output && call->type == TYPE_NUMBER)
        emit_load_slot(generator, first_slot);
    generator->used = before;
}
