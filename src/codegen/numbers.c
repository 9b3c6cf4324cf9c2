// Generates expressions that leave a number in the accumulator, A, and conditions that jump.
#include "codegen/generator.h"

enum { OPERATOR_COUNT = OP_ADD_W - OP_ADD_B, COMPARISON_COUNT = OP_JEQ_W - OP_JEQ_B };

Operand constant_operand(int32_t value) {
    return (Operand){value == (uint8_t)value ? OPERAND_BYTE : OPERAND_WORD, value};
}

Operand operand_of(const Generator *generator, const Expr *expr) {
    int32_t address = 0;
    if (is_folded(generator, expr))
        return constant_operand(expr->value);
    if (is_in_slot(expr))
        return (Operand){OPERAND_SLOT, (int32_t)expr->symbol->address};
    if (has_short_address(generator, expr, &address) && expr->symbol->type == VALUE_INT32)
        return (Operand){OPERAND_GLOBAL, address};
    return (Operand){OPERAND_NONE, 0};
}

// Whether `left` reads the same after `right` has been evaluated, so that it can go second.
static bool can_wait_for(const Generator *generator, Operand left, const Expr *right) {
    return generator->optimise && left.kind != OPERAND_NONE &&
           (left.kind <= OPERAND_WORD || !(right->flags & CHANGES_STATE));
}

// Whether one instruction can take both sides.
static bool can_fuse(const Generator *generator, Operand left, Operand right) {
    return generator->optimise && left.kind == OPERAND_SLOT &&
           (right.kind == OPERAND_BYTE || right.kind == OPERAND_SLOT);
}

static bool commutes(Operator op) {
    return op == OPERATOR_ADD || op == OPERATOR_MUL || op >= OPERATOR_AND;
}

static void emit_operation(Generator *generator, Operator op, Operand right) {
    emit(generator, (Opcode)(OP_ADD_B + right.kind * OPERATOR_COUNT + op), right.value, 0);
}

void generate_operation(Generator *generator, Operator op, const Expr *right) {
    const Temporaries before = generator->used;
    Operand operand = operand_of(generator, right);
    if (operand.kind == OPERAND_NONE) {
        operand = (Operand){OPERAND_SLOT, emit_spill(generator)};
        generate_number(generator, right);
        if (!commutes(op))
            emit(generator, OP_SWAP_L, operand.value, 0);
    }
    emit_operation(generator, op, operand);
    generator->used = before;
}

static void generate_arithmetic(Generator *generator, const Expr *expr) {
    const Operand left = operand_of(generator, expr->left);
    const Operand right = operand_of(generator, expr->right);
    if (can_fuse(generator, left, right)) {
        emit(generator, (Opcode)((right.kind == OPERAND_BYTE ? OP_ADD_LB : OP_ADD_LL) + expr->op),
             left.value, right.value);
    } else if (right.kind == OPERAND_NONE && commutes(expr->op) &&
               can_wait_for(generator, left, expr->right)) {
        generate_number(generator, expr->right);
        emit_operation(generator, expr->op, left);
    } else {
        generate_number(generator, expr->left);
        generate_operation(generator, expr->op, expr->right);
    }
}

void emit_compare(Generator *generator, Comparison comparison, Operand right, Label target) {
    if (right.kind == OPERAND_BYTE && right.value == 0 && comparison <= COMPARE_NE)
        emit_jump(generator, (Opcode)(OP_JZ + comparison), 0, 0, target);
    else
        emit_jump(generator, (Opcode)(OP_JEQ_B + right.kind * COMPARISON_COUNT + comparison),
                  right.value, 0, target);
}

void generate_compare(Generator *generator, Comparison comparison, const Expr *right,
                      Label target) {
    const Temporaries before = generator->used;
    Operand operand = operand_of(generator, right);
    if (operand.kind == OPERAND_NONE) {
        operand = (Operand){OPERAND_SLOT, emit_spill(generator)};
        generate_number(generator, right);
        comparison = comparison_mirrored(comparison);
    }
    emit_compare(generator, comparison, operand, target);
    generator->used = before;
}

// A digital port reads as 0 or 1, so `Relay == on` needs no comparison.
static bool is_test_of_port(const Expr *expr, Operand right) {
    const Expr *const left = expr->left;
    return left->kind == EXPR_PORT && !left->symbol->is_analog &&
           left->symbol->value <= PORT_LAST && expr->op <= COMPARE_NE &&
           right.kind == OPERAND_BYTE && right.value == 1;
}

static void generate_comparison(Generator *generator, const Expr *expr, bool when, Label target) {
    const Comparison comparison = (Comparison)(expr->op ^ !when);
    const Operand left = operand_of(generator, expr->left);
    const Operand right = operand_of(generator, expr->right);
    if (can_fuse(generator, left, right)) {
        emit_jump(generator,
                  (Opcode)((right.kind == OPERAND_BYTE ? OP_JEQ_LB : OP_JEQ_LL) + comparison),
                  left.value, right.value, target);
    } else if (generator->optimise && is_test_of_port(expr, right)) {
        generate_branch(generator, expr->left, comparison == COMPARE_EQ, target);
    } else if (right.kind == OPERAND_NONE && can_wait_for(generator, left, expr->right)) {
        generate_number(generator, expr->right);
        emit_compare(generator, comparison_mirrored(comparison), left, target);
    } else {
        generate_number(generator, expr->left);
        generate_compare(generator, comparison, expr->right, target);
    }
}

static void generate_logic(Generator *generator, const Expr *expr, bool when, Label target) {
    const bool deciding = expr->kind == EXPR_OR; // The value of the left side that settles it.
    const Label settled = when == deciding ? target : new_label(generator);
    generate_branch(generator, expr->left, deciding, settled);
    generate_branch(generator, expr->right, when, target);
    if (settled != target)
        place_label(generator, settled);
}

void generate_branch(Generator *generator, const Expr *condition, bool when, Label target) {
    if (generator->optimise && condition->flags & IS_CONSTANT) {
        if ((condition->value != 0) == when)
            emit_jump(generator, OP_JUMP, 0, 0, target);
    } else if (condition->kind == EXPR_COMPARE) {
        generate_comparison(generator, condition, when, target);
    } else if (condition->kind == EXPR_AND || condition->kind == EXPR_OR) {
        generate_logic(generator, condition, when, target);
    } else {
        generate_number(generator, condition);
        emit_jump(generator, when ? OP_JNZ : OP_JZ, 0, 0, target);
    }
}

static void generate_truth(Generator *generator, const Expr *condition) {
    const Label is_false = new_label(generator);
    const Label done = new_label(generator);
    generate_branch(generator, condition, false, is_false);
    emit_constant(generator, 1);
    emit_jump(generator, OP_JUMP, 0, 0, done);
    place_label(generator, is_false);
    emit_constant(generator, 0);
    place_label(generator, done);
}

void generate_number(Generator *generator, const Expr *expr) {
    if (is_folded(generator, expr)) {
        emit_constant(generator, expr->value);
        return;
    }
    switch (expr->kind) {
    case EXPR_ARITHMETIC: generate_arithmetic(generator, expr); break;
    case EXPR_COMPARE:
    case EXPR_AND:
    case EXPR_OR: generate_truth(generator, expr); break;
    case EXPR_FUNCTION: generate_call(generator, expr); break;
    case EXPR_BUILTIN: generate_builtin(generator, expr, NULL, 0); break;
    case EXPR_NEGATE:
        generate_number(generator, expr->left);
        emit_operation(generator, OPERATOR_MUL, constant_operand(-1));
        break;
    default: generate_read(generator, expr);
    }
}
