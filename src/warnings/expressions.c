// Warns of misleading precedence, locals that are read too soon, and constants that do not fit.
#include "dsc/arithmetic.h"
#include "dsc/characters.h"
#include "warnings/reviewer.h"

static uint64_t bit_of(const Symbol *symbol) {
    return symbol->mark ? UINT64_C(1) << (symbol->mark - 1) : 0;
}

static void note_written(Reviewer *reviewer, const Symbol *symbol) {
    reviewer->flow.surely |= bit_of(symbol);
    reviewer->flow.maybe |= bit_of(symbol);
}

// A read in a branch is given the benefit of the doubt: the same condition may have guarded the
// write, or an earlier pass of a loop may have made it.
static void review_read(Reviewer *reviewer, const Expr *expr) {
    Symbol *const symbol = expr->symbol;
    if (!(bit_of(symbol) & ~reviewer->flow.surely) || !reviewer->flow.is_reachable)
        return;
    const bool is_unwritten = !(bit_of(symbol) & reviewer->flow.maybe);
    if (reviewer->branch_depth && (!is_unwritten || reviewer->loop_depth))
        return;
    WARN(reviewer, UNINITIALISED, expr->span, "`%s` %s read before it is written",
         symbol->name->text, is_unwritten ? "is" : "may be")
        ->help = "on the vendor's firmware it starts with a random value, so assign to it first";
    symbol->mark = 0;
}

void review_write(Reviewer *reviewer, const Expr *target, bool may_be_zero) {
    if (target->kind != EXPR_VARIABLE && target->kind != EXPR_ELEMENT)
        return;
    note_written(reviewer, target->symbol);
    for (CountedLoop *loop = reviewer->counted_loop; loop; loop = loop->outer)
        if (loop->counter == target->symbol)
            loop->counter = NULL;
    if (may_be_zero && target->symbol->first_triggered)
        PUSH(reviewer->arena, reviewer->trigger_clears, (GlobalUse){reviewer->routine, target});
}

void review_fit(Reviewer *reviewer, const Expr *value, ValueType type, const Name *name) {
    const size_t width = value_width(type);
    const int32_t kept =
        type == VALUE_STRING ? value->value & 0xFF : sign_extend((uint32_t)value->value, width);
    if (!is_constant(value) || kept == value->value)
        return;
    const Bytes text = sources_text(&reviewer->diagnostics->sources, value->span);
    const bool is_decimal = value->kind == EXPR_NUMBER && !(value->flags & IS_NAMED) &&
                            bytes_find(text, 'x') == text.size &&
                            bytes_find(text, 'X') == text.size;
    if (!is_decimal && value->value >= -(1 << (8 * width - 1)) && value->value < 1 << 8 * width)
        return;
    WARN(reviewer, TRUNCATION, value->span,
         "%d does not fit in the %zu bits of `%s`, and becomes %d", value->value, 8 * width,
         name->text, kept);
}

void review_as_text(Reviewer *reviewer, const Expr *value) {
    const Bytes text = sources_text(&reviewer->diagnostics->sources, value->span);
    if (value->kind != EXPR_NUMBER || text.size < 2 || text.data[0] != '0' ||
        !is_digit(text.data[1]))
        return;
    const char *const quoted =
        arena_format(reviewer->arena, "\"%.*s\"", (int)text.size, (const char *)text.data);
    Diagnostic *const warning =
        WARN(reviewer, TRUNCATION, value->span,
             "a number keeps no leading zero, so this becomes the text \"%d\"", value->value);
    warning->help = arena_format(reviewer->arena, "put it in quotes: %s", quoted);
    warning->replacement = quoted;
}

static int precedence_in_c(const Expr *expr) {
    static const uint8_t levels[] = {
        [OPERATOR_OR] = 1,  [OPERATOR_XOR] = 2, [OPERATOR_AND] = 3, [OPERATOR_SHL] = 4,
        [OPERATOR_SHR] = 4, [OPERATOR_ADD] = 5, [OPERATOR_SUB] = 5, [OPERATOR_MUL] = 6,
        [OPERATOR_DIV] = 6, [OPERATOR_MOD] = 6};
    return expr->kind == EXPR_ARITHMETIC ? levels[expr->op] : expr->kind == EXPR_AND;
}

// Whether `expr` is `a OP b OP c` without parentheses, on one of dScript's levels.
static bool continues_chain(const Expr *expr) {
    const Expr *const left = expr->left;
    return !(left->flags & IS_GROUPED) &&
           (expr->kind == EXPR_ARITHMETIC ? left->kind == EXPR_ARITHMETIC
                                          : left->kind == EXPR_AND || left->kind == EXPR_OR);
}

static bool is_same_in_c(const Expr *expr) {
    const Expr *const left = expr->left;
    if (precedence_in_c(left) >= precedence_in_c(expr))
        return true;
    return is_constant(expr) && expr->kind == EXPR_ARITHMETIC && !continues_chain(left) &&
           expr->value ==
               operator_apply(left->op, left->left->value,
                              operator_apply(expr->op, left->right->value, expr->right->value));
}

static void report_precedence(Reviewer *reviewer, const Expr *expr) {
    const Bytes text = sources_text(&reviewer->diagnostics->sources, expr->left->span);
    Diagnostic *const warning = WARN(
        reviewer, PRECEDENCE, expr->left->span,
        "this is worked out first, where most languages would begin with the operator after it");
    warning->help = "dScript goes from left to right; add parentheses to say which is meant";
    warning->replacement =
        arena_format(reviewer->arena, "(%.*s)", (int)text.size, (const char *)text.data);
}

// One warning serves a whole chain.
static void review_chain(Reviewer *reviewer, const Expr *expr, bool is_reported) {
    const bool goes_on = continues_chain(expr);
    const bool differs = goes_on && !is_reported && !is_same_in_c(expr);
    if (differs)
        report_precedence(reviewer, expr);
    if (expr->kind != EXPR_ARITHMETIC)
        review_logic(reviewer, expr);
    if (goes_on)
        review_chain(reviewer, expr->left, is_reported || differs);
    else
        review_expression(reviewer, expr->left);
    reviewer->branch_depth += expr->kind != EXPR_ARITHMETIC;
    review_expression(reviewer, expr->right);
    reviewer->branch_depth -= expr->kind != EXPR_ARITHMETIC;
}

// A string or array goes by reference, and the function may be what fills it.
static void review_function_call(Reviewer *reviewer, const Expr *call) {
    Symbol *const *parameter = call->symbol->routine->locals.items;
    for (const Expr *argument = call->right; argument; argument = argument->next, parameter++) {
        if ((*parameter)->rank && argument->kind == EXPR_VARIABLE && argument->symbol->rank)
            note_written(reviewer, argument->symbol);
        else
            review_expression(reviewer, argument);
        if (!(*parameter)->rank)
            review_fit(reviewer, argument, (*parameter)->type, (*parameter)->name);
        else
            review_as_text(reviewer, argument);
    }
}

// A built-in reads its strings last, so a call in another argument may be what fills them.
static void review_builtin(Reviewer *reviewer, const Expr *call) {
    const char *const signature = builtin_table[call->op].signature;
    const char *const parameters = signature + is_one_of(*signature, "RHh");
    reviewer->facts[reviewer->routine->order].restarts |= call->op == BUILTIN_RESTART;
    review_flag_number(reviewer, call);
    const char *letter = parameters;
    for (const Expr *argument = call->right; argument; argument = argument->next, letter++)
        if (argument->kind != EXPR_VARIABLE && !is_one_of(*letter, "bog"))
            review_expression(reviewer, argument);
    if (*signature == 'R' && call->op != BUILTIN_SIZE)
        review_read(reviewer, call);
    letter = parameters;
    for (const Expr *argument = call->right; argument; argument = argument->next, letter++) {
        if (argument->kind == EXPR_VARIABLE && !is_one_of(*letter, "bog"))
            review_expression(reviewer, argument);
        if (is_one_of(*letter, "bogx"))
            review_write(reviewer, argument, true);
    }
}

static void review_element(Reviewer *reviewer, const Expr *element) {
    review_indexes(reviewer, element);
    for (const Expr *index = element->right; index; index = index->next)
        review_expression(reviewer, index);
    review_read(reviewer, element);
}

void review_expression(Reviewer *reviewer, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER:
    case EXPR_STRING:
    case EXPR_PORT: return;
    case EXPR_ARITHMETIC:
    case EXPR_AND:
    case EXPR_OR: review_chain(reviewer, expr, false); return;
    case EXPR_FUNCTION: review_function_call(reviewer, expr); return;
    case EXPR_BUILTIN: review_builtin(reviewer, expr); return;
    case EXPR_VARIABLE: review_read(reviewer, expr); break;
    case EXPR_ELEMENT: review_element(reviewer, expr); return;
    case EXPR_JOIN:
        for (const Expr *part = expr->right; part; part = part->next)
            review_as_text(reviewer, part);
        break;
    case EXPR_COMPARE:
        review_clock_test(reviewer, expr->left, expr->op, expr->right);
        review_clock_test(reviewer, expr->right, comparison_mirrored(expr->op), expr->left);
        break;
    default: break;
    }
    if (expr->left)
        review_expression(reviewer, expr->left);
    for (const Expr *part = expr->right; part;
         part = expr->kind == EXPR_COMPARE ? NULL : part->next)
        review_expression(reviewer, part);
}
