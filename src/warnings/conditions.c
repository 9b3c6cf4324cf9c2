// Warns of conditions, cases and names that read well, but mean something else in dScript.
#include "dsc/characters.h"
#include "warnings/reviewer.h"

// A named 0 or 1 is left alone, since it may be a switch, as in `Level > 9 or AlwaysPump`.
static bool is_lone_value(const Expr *expr) {
    const Expr *const number = expr->kind == EXPR_NEGATE ? expr->left : expr;
    const bool may_be_switch = number->flags & IS_NAMED && (expr->value == 0 || expr->value == 1);
    return number->kind == EXPR_NUMBER && !may_be_switch;
}

// The operand just before `logic`'s own operator.
static const Expr *term_before(const Expr *logic) {
    const Expr *const left = logic->left;
    const bool is_chain = left->kind == EXPR_AND || left->kind == EXPR_OR;
    return is_chain && !(left->flags & IS_GROUPED) ? left->right : left;
}

// For `Mode == 1 or 2`, and for `Mode == (1 or 2)`.
static void review_lone_value(Reviewer *reviewer, const Expr *logic) {
    const Expr *const value = logic->right;
    if (!is_lone_value(value) ||
        (term_before(logic)->kind != EXPR_COMPARE && !is_lone_value(logic->left)))
        return;
    WARN(reviewer, FIXED_CONDITION, value->span,
         "this number is not compared with anything, so it is always %s",
         value->value ? "true" : "false")
        ->help = logic->kind == EXPR_OR
                     ? "write each comparison in full, as in `Mode == 1 or Mode == 2`"
                     : "write each comparison in full, as in `Mode != 1 and Mode != 2`";
}

static bool compares_variable(const Expr *expr, Comparison comparison) {
    return expr->kind == EXPR_COMPARE && expr->op == comparison &&
           expr->left->kind == EXPR_VARIABLE && is_constant(expr->right);
}

// For `Mode != 1 or Mode != 2`, and for `Mode == 1 and Mode == 2`.
static void review_exclusive_values(Reviewer *reviewer, const Expr *logic) {
    const bool is_or = logic->kind == EXPR_OR;
    const Comparison comparison = is_or ? COMPARE_NE : COMPARE_EQ;
    const Expr *const first = logic->left->kind == logic->kind ? logic->left->right : logic->left;
    const Expr *const second = logic->right;
    if (!compares_variable(first, comparison) || !compares_variable(second, comparison) ||
        first->left->symbol != second->left->symbol || first->right->value == second->right->value)
        return;
    WARN(reviewer, FIXED_CONDITION, span_between(first->span, second->span),
         "`%s` cannot have both values at once, so this is always %s",
         first->left->symbol->name->text, is_or ? "true" : "false")
        ->help = is_or ? "for \"neither of them\", join the two with `and`"
                       : "for \"either of them\", join the two with `or`";
}

void review_logic(Reviewer *reviewer, const Expr *logic) {
    review_lone_value(reviewer, logic);
    review_exclusive_values(reviewer, logic);
}

void review_empty_cases(Reviewer *reviewer, const Arm *arms) {
    for (const Arm *arm = arms; arm && arm->next && arm->next->test; arm = arm->next) {
        if (arm->body || !arm->next->body)
            continue;
        const Span head = span_between(arm->span, (arm->upper ? arm->upper : arm->test)->span);
        // A comment there shows that the case is meant to be empty, and so does an `#ifdef`.
        const Bytes gap =
            sources_text(&reviewer->diagnostics->sources, (Span){head.end, arm->next->span.start});
        if (bytes_find(gap, ';') == gap.size && bytes_find(gap, '#') == gap.size)
            WARN(reviewer, EMPTY_CASE, head,
                 "this case does nothing, and does not go on to the next")
                ->help = "for several values write a range, as in `case 1 to 2`; if nothing is to "
                         "happen, say so in a comment";
    }
}

void review_switching(Reviewer *reviewer, const Expr *value) {
    if (value->kind != EXPR_NUMBER || !(value->flags & IS_NAMED))
        return;
    const Bytes text = sources_text(&reviewer->diagnostics->sources, value->span);
    const char *const name = arena_copy(reviewer->arena, text.data, text.size);
    if (compare_any_case(name, value->value ? "off" : "on") == 0)
        WARN(reviewer, HIDDEN_CONSTANT, value->span,
             "`%s` is your own constant, which is %d, so this switches the port %s", name,
             value->value, value->value ? "on" : "off")
            ->help = "give that constant another name";
}

static bool starts_its_line(const Sources *sources, uint32_t offset) {
    const Source *const source = sources_find(sources, offset);
    const uint8_t *at = source->text.data + (offset - source->base);
    while (at > source->text.data && is_one_of(at[-1], " \t"))
        at--;
    return at == source->text.data || at[-1] == '\n';
}

void review_short_if(Reviewer *reviewer, const Statement *statement) {
    const Sources *const sources = &reviewer->diagnostics->sources;
    const Statement *const next = statement->next;
    if (statement->op != IF_GOVERNS_ONE || !next || next->kind == STATEMENT_IF)
        return;
    const Bytes between = sources_text(sources, (Span){statement->span.start, next->span.start});
    if (bytes_find(between, '\n') == between.size &&
        starts_its_line(sources, statement->span.start))
        WARN(reviewer, IF_LAYOUT, next->span,
             "this always runs, because an `if` without `then` governs only one statement")
            ->help = "put both between `then` and `endif`, or give this a line of its own";
}
