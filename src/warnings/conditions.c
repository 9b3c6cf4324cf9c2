// Warns of a condition written as it is spoken, such as `Mode == 1 or 2`.
#include "warnings/reviewer.h"

// A named 0 or 1 is left alone, since it may be a switch, as in `Level > 9 or AlwaysPump`.
static bool is_lone_value(const Expr *expr) {
    const Expr *const number = expr->kind == EXPR_NEGATE ? expr->left : expr;
    const bool may_be_switch = number->flags & IS_NAMED && (expr->value == 0 || expr->value == 1);
    return number->kind == EXPR_NUMBER && !may_be_switch;
}

static const Expr *last_term(const Expr *expr) {
    const bool is_chain = expr->kind == EXPR_AND || expr->kind == EXPR_OR;
    return is_chain && !(expr->flags & IS_GROUPED) ? expr->right : expr;
}

void review_logic(Reviewer *reviewer, const Expr *logic) {
    const Expr *const value = logic->right;
    // The first form is `Mode == 1 or 2`, and the second is `Mode == (1 or 2)`.
    if (!is_lone_value(value) ||
        (last_term(logic->left)->kind != EXPR_COMPARE && !is_lone_value(logic->left)))
        return;
    WARN(reviewer, LONE_VALUE, value->span,
         "this number is not compared with anything, so it is always %s",
         value->value ? "true" : "false")
        ->help = logic->kind == EXPR_OR
                     ? "write each comparison in full, as in `Mode == 1 or Mode == 2`"
                     : "write each comparison in full, as in `Mode != 1 and Mode != 2`";
}
