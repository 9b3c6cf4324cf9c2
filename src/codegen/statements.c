// Generates statements and whole routines.
#include "codegen/generator.h"

// Whether writing the target needs no narrowing, saving or waking of a thread, so that one
// instruction can update it.
static bool is_plain_int32(const Expr *target, Operand operand) {
    return (operand.kind == OPERAND_SLOT || operand.kind == OPERAND_GLOBAL) &&
           target->symbol->type == VALUE_INT32 && !symbol_is_saved(target->symbol) &&
           !target->symbol->first_triggered;
}

// Tries `target += value` or `target -= value` as one instruction.
static bool generate_fused_update(Generator *generator, const Expr *target, Operator op,
                                  const Expr *value) {
    const Operand place = operand_of(generator, target);
    if (!generator->optimise || op > OPERATOR_SUB || !is_plain_int32(target, place) ||
        value->flags & CHANGES_STATE)
        return false;
    const int32_t step = operator_apply(op, 0, value->value);
    if (value->flags & IS_CONSTANT && step >= INT8_MIN && step <= INT8_MAX) {
        emit(generator, place.kind == OPERAND_SLOT ? OP_BUMP_L : OP_BUMP_G, place.value, step);
        return true;
    }
    if (op != OPERATOR_ADD)
        return false;
    generate_number(generator, value);
    emit(generator, place.kind == OPERAND_SLOT ? OP_ADD_TO_L : OP_ADD_TO_G, place.value, 0);
    return true;
}

static void generate_update(Generator *generator, const Expr *target, Operator op,
                            const Expr *value) {
    if (generate_fused_update(generator, target, op, value))
        return;
    const Place place = place_prepare(generator, target, value);
    if (place.index < 0) {
        const Expr whole = {.kind = EXPR_ARITHMETIC,
                            .op = (uint8_t)op,
                            .left = (Expr *)target,
                            .right = (Expr *)value};
        generate_number(generator, &whole);
    } else {
        place_load(generator, place);
        generate_operation(generator, op, value);
    }
    place_store(generator, place);
}

static void generate_assignment(Generator *generator, const Expr *target, const Expr *value) {
    const bool updates_itself = target->kind == EXPR_VARIABLE && value->kind == EXPR_ARITHMETIC &&
                                value->left->kind == EXPR_VARIABLE &&
                                value->left->symbol == target->symbol;
    if (target->type == TYPE_TEXT) {
        generate_text_assignment(generator, target->symbol, value);
    } else if (updates_itself) {
        generate_update(generator, target, value->op, value->right);
    } else {
        const Place place = place_prepare(generator, target, value);
        generate_number(generator, value);
        place_store(generator, place);
    }
}

static void generate_if(Generator *generator, const Statement *statement) {
    const Label end = new_label(generator);
    for (const Arm *arm = statement->arms; arm; arm = arm->next) {
        const Label next = new_label(generator);
        if (arm->test && arm != statement->arms)
            emit_statement_start(generator, arm->span.start, false);
        if (arm->test)
            generate_branch(generator, arm->test, false, next);
        generate_block(generator, arm->body);
        if (arm->next)
            emit_jump(generator, OP_JUMP, 0, 0, end);
        place_label(generator, next);
    }
    place_label(generator, end);
}

// Leaves the end and the step in two new slots, and the start in A.
static int32_t generate_bounds(Generator *generator, const Expr *start, const Expr *end) {
    const int32_t bounds = new_slots(generator, 2);
    generate_number(generator, start);
    emit_store_slot(generator, bounds + 1);
    generate_number(generator, end);
    emit(generator, OP_FOR, bounds, 0);
    return bounds;
}

static void generate_for(Generator *generator, const Statement *loop) {
    const Place variable = place_prepare(generator, loop->target, NULL);
    const Operand operand = operand_of(generator, loop->target);
    const int32_t bounds = generate_bounds(generator, loop->value, loop->value->next);
    const Label body = new_label(generator);
    const Label done = new_label(generator);
    place_store(generator, variable);
    place_label(generator, body);
    const size_t size_before = generator->worst_size;
    generate_block(generator, loop->body);
    emit_statement_start(generator, loop->closer, true);
    if (generator->optimise && is_plain_int32(loop->target, operand) &&
        generator->worst_size - size_before < INT16_MAX / 2) {
        emit_jump(generator, operand.kind == OPERAND_SLOT ? OP_NEXT_L : OP_NEXT_G, operand.value,
                  bounds, body);
        return;
    }
    place_load(generator, variable);
    emit_jump(generator, OP_STEP, bounds, 0, done);
    // The store comes before the jump back, where another thread may run and look at it.
    place_store(generator, variable);
    emit_jump(generator, OP_JUMP, 0, 0, body);
    place_label(generator, done);
}

// A test at the top stays there. Were it moved to the bottom, another thread could run between
// the test and the body, and make the test untrue.
static void generate_do(Generator *generator, const Statement *loop) {
    const Label top = new_label(generator);
    const Label done = new_label(generator);
    const bool goes_on_when = !(loop->op & LOOP_UNTIL);
    const bool tests_last = loop->op & LOOP_TESTS_LAST;
    place_label(generator, top);
    if (!tests_last) {
        emit_statement_start(generator, loop->span.start, false);
        generate_branch(generator, loop->value, !goes_on_when, done);
    }
    generate_block(generator, loop->body);
    emit_statement_start(generator, loop->closer, true);
    if (tests_last && loop->value)
        generate_branch(generator, loop->value, goes_on_when, top);
    else
        emit_jump(generator, OP_JUMP, 0, 0, top);
    place_label(generator, done);
}

static void generate_return(Generator *generator, const Expr *value) {
    const Declaration *const function = generator->routine->declaration;
    if (value) {
        generate_number(generator, value);
        emit_narrow(generator, function->type);
    } else if (function->has_result) {
        emit_constant(generator, 0);
    }
    emit(generator, OP_LEAVE, 0, 0);
    emit(generator, OP_RETURN, 0, 0);
}

static void generate_start(Generator *generator, const Symbol *thread) {
    const uint32_t index = layout_of(generator, thread->routine)->index;
    emit(generator, index <= UINT8_MAX ? OP_START : OP_START_FAR, (int32_t)index, 0);
}

static void generate_statement(Generator *generator, const Statement *statement) {
    const Expr *const value = statement->value;
    switch ((StatementKind)statement->kind) {
    case STATEMENT_ASSIGN: generate_assignment(generator, statement->target, value); break;
    case STATEMENT_COMPOUND:
        generate_update(generator, statement->target, statement->op, value);
        break;
    case STATEMENT_CALL:
        if (value->type == TYPE_TEXT)
            generate_text_reference(generator, value, 1);
        else
            generate_number(generator, value);
        break;
    case STATEMENT_IF: generate_if(generator, statement); break;
    case STATEMENT_SELECT: generate_select(generator, statement); break;
    case STATEMENT_FOR: generate_for(generator, statement); break;
    case STATEMENT_DO: generate_do(generator, statement); break;
    case STATEMENT_RETURN: generate_return(generator, value); break;
    case STATEMENT_START: generate_start(generator, statement->target->symbol); break;
    case STATEMENT_SLEEP:
        generate_number(generator, value);
        emit(generator, OP_SLEEP, 0, 0);
        break;
    case STATEMENT_SUSPEND: emit(generator, OP_END, 0, 0); break;
    case STATEMENT_DECLARE: break;
    }
}

void generate_block(Generator *generator, const Statement *first) {
    for (const Statement *statement = first; statement; statement = statement->next) {
        const Temporaries before = generator->used;
        if (statement->kind != STATEMENT_DO && statement->kind != STATEMENT_DECLARE)
            emit_statement_start(generator, statement->span.start, true);
        generate_statement(generator, statement);
        generator->used = before;
    }
}

static void generate_function_entry(Generator *generator, const Routine *function) {
    const Symbol *const last =
        function->parameter_count ? function->locals.items[function->parameter_count - 1] : NULL;
    if (last && !last->rank)
        emit_store_slot(generator, (int32_t)last->address);
    if (function->slot_count > function->parameter_slots)
        emit(generator, OP_CLEAR, (int32_t)function->parameter_slots,
             (int32_t)(function->slot_count - function->parameter_slots));
}

// Fills in ENTER and LEAVE, since the size of the local area is known only at the routine's end.
static void settle_area(const Generator *generator) {
    const Layout *const layout = generator->layout;
    EACH (Step, step, generator->steps) {
        if (step->op != OP_ENTER && step->op != OP_LEAVE)
            continue;
        *step = (Step){.op = layout->area_size ? step->op : STEP_REMOVED,
                       .x = (int32_t)layout->area_size,
                       .y = (int32_t)layout->slots};
    }
}

void generate_routine(Generator *generator, const Routine *routine) {
    Layout *const layout = layout_of(generator, routine);
    generator->routine = routine;
    generator->layout = layout;
    generator->steps.count = generator->labels.count = generator->tables.count = 0;
    generator->used = (Temporaries){routine->slot_count, routine->area_size};
    layout->slots = MAX(routine->slot_count, FRAME_MINIMUM);
    layout->area_size = routine->area_size;
    emit(generator, OP_ENTER, 0, 0);
    if (!routine_is_thread(routine))
        generate_function_entry(generator, routine);
    generate_block(generator, routine->declaration->body);
    if (routine_is_thread(routine))
        emit(generator, OP_END, 0, 0);
    else
        generate_return(generator, NULL);
    if (!generator->assembles)
        return;
    settle_area(generator);
    if (generator->optimise) {
        tidy_steps(generator);
        fuse_steps(generator);
    }
    assemble_steps(generator);
}
