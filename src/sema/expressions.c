// Checks the types of expressions, and works out the values of constant ones.
#include "dsc/characters.h"
#include "sema/checker.h"

static Type constant(Expr *expr, int32_t value) {
    expr->flags |= IS_CONSTANT;
    expr->value = value;
    return TYPE_NUMBER;
}

static Type named_constant(Expr *expr, int32_t value) {
    expr->kind = EXPR_NUMBER;
    expr->flags |= IS_NAMED;
    return constant(expr, value);
}

static bool report_cause_of_no_value(Checker *checker, const Expr *expr) {
    return expr->type == TYPE_NOTHING && ((expr->kind == EXPR_FUNCTION &&
                                           report_missing_result(checker, expr->symbol->routine)) ||
                                          report_joined_lines(checker, expr->span.start));
}

static const char *character_help(const Checker *checker, uint8_t character) {
    return arena_format(checker->arena,
                        "one byte, such as `s[0]`, is a number: for this character write its code, "
                        "`%u`%s",
                        character, is_digit(character) ? "; a plain number has no quotes" : "");
}

Type report_mismatch(Checker *checker, Expr *expr, const char *wanted) {
    static const char *const found[] = {[TYPE_NUMBER] = "is a number",
                                        [TYPE_TEXT] = "is text",
                                        [TYPE_ARRAY] = "is a whole array",
                                        [TYPE_NOTHING] = "gives no value"};
    if (expr->type != TYPE_ERROR && !report_cause_of_no_value(checker, expr)) {
        Diagnostic *const error =
            REPORT(checker, TYPE, expr->span, "`%s` %s, but %s is needed here",
                   source_of(checker, expr), found[expr->type], wanted);
        if (expr->type == TYPE_ARRAY)
            error->help = "choose an element with an index in brackets";
        if (expr->type == TYPE_TEXT && expr->kind == EXPR_VARIABLE)
            error->help = "`GetNumAscii` reads a number from text, and an index reads one byte";
        if (expr->kind == EXPR_STRING && expr->name->length == 1 && strcmp(wanted, "a number") == 0)
            error->help = character_help(checker, (uint8_t)expr->name->text[0]);
    }
    return expr->type = TYPE_ERROR;
}

bool check_number(Checker *checker, Expr *expr) {
    return check_expression(checker, expr) == TYPE_NUMBER ||
           report_mismatch(checker, expr, "a number");
}

bool check_text(Checker *checker, Expr *expr) {
    const Type type = check_expression(checker, expr);
    return type == TYPE_TEXT || type == TYPE_NUMBER || report_mismatch(checker, expr, "text");
}

bool check_constant(Checker *checker, Expr *expr, const char *what) {
    if (!check_number(checker, expr))
        return false;
    if (!(expr->flags & IS_CONSTANT))
        REPORT(checker, NOT_CONSTANT, expr->span, "%s must be constant, but `%s` is not", what,
               source_of(checker, expr));
    return expr->flags & IS_CONSTANT;
}

static void allow_single_equals(Expr *expr) {
    for (; expr->kind == EXPR_AND || expr->kind == EXPR_OR; expr = expr->left)
        allow_single_equals(expr->right);
    expr->flags &= (uint8_t)~IS_SINGLE_EQUALS;
}

// `expr` is a comparison, an `and` or an `or`.
static void check_use_as_value(Checker *checker, const Expr *expr) {
    if (!(expr->flags & IS_CONDITION))
        REPORT(checker, PORTABILITY, expr->span,
               "using a condition as a value is an extension of dsc")
            ->help = "test it with `if`, and set or return 1 or 0";
}

void check_condition(Checker *checker, Expr *expr) {
    allow_single_equals(expr);
    expr->flags |= IS_CONDITION;
    check_number(checker, expr);
}

static Type check_unknown_name(Checker *checker, Expr *expr) {
    const Predefined *const predefined = predefined_named(expr->name->text);
    if (predefined)
        return named_constant(expr, predefined->value);
    if (owner_named(expr->name->text))
        REPORT(checker, TYPE, expr->span, "`%s` needs a dot and one of its members",
               expr->name->text);
    else
        report_undeclared(checker, expr);
    return TYPE_ERROR;
}

static Type check_name(Checker *checker, Expr *expr) {
    static const char *const misuses[] = {
        [SYMBOL_OBJECT] = "needs a dot and one of its members",
        [SYMBOL_FUNCTION] = "is a function: call it with parentheses",
        [SYMBOL_THREAD] = "is a thread, which has no value",
    };
    Symbol *const symbol = look_up(expr);
    if (!symbol)
        return check_unknown_name(checker, expr);
    if (symbol->kind == SYMBOL_CONSTANT)
        return named_constant(expr, symbol->value);
    if (symbol->kind >= SYMBOL_OBJECT)
        REPORT(checker, TYPE, expr->span, "`%s` %s", expr->name->text, misuses[symbol->kind]);
    if (symbol->kind != SYMBOL_VARIABLE && symbol->kind != SYMBOL_PORT)
        return TYPE_ERROR;
    expr->kind = symbol->kind == SYMBOL_PORT ? EXPR_PORT : EXPR_VARIABLE;
    expr->symbol = symbol;
    return !symbol->rank ? TYPE_NUMBER : symbol->type == VALUE_STRING ? TYPE_TEXT : TYPE_ARRAY;
}

static bool check_indexes(Checker *checker, Expr *element) {
    Symbol *const array = element->symbol;
    bool sound = true;
    uint32_t dimension = 0;
    for (Expr *index = element->right; index; index = index->next, dimension++) {
        sound &= check_number(checker, index);
        inherit_effects(element, index);
        const bool size_is_known = array->storage != STORAGE_REFERENCE || dimension > 0;
        if (index->flags & IS_CONSTANT &&
            (index->value < 0 ||
             (size_is_known && (uint32_t)index->value >= array->dimensions[dimension])))
            REPORT(checker, INDEX_RANGE, index->span, "index %d is outside `%s`", index->value,
                   array->name->text)
                ->help = size_is_known
                             ? arena_format(checker->arena, "this index runs from 0 to %u",
                                            array->dimensions[dimension] - 1)
                             : NULL;
    }
    return sound;
}

static Type check_element(Checker *checker, Expr *expr) {
    Expr *const base = expr->left;
    if (base->kind == EXPR_MEMBER)
        return check_property(checker, expr, base);
    if (check_expression(checker, base) == TYPE_ERROR)
        return check_orphans(checker, expr->right);
    if (base->type == TYPE_NUMBER) {
        if (character_after(checker, base->span) == '[' ||
            !report_joined_lines(checker, expr->right->span.start))
            REPORT(checker, TYPE, base->span,
                   "`%s` is not an array or string, so it takes no index",
                   source_of(checker, base));
        return TYPE_ERROR;
    }
    const uint32_t rank = base->symbol->rank;
    if (list_length(expr->right) != rank) {
        REPORT(checker, ARGUMENTS, expr->span, "`%s` takes %u %s", base->symbol->name->text, rank,
               rank == 1 ? "index" : "indexes");
        return TYPE_ERROR;
    }
    expr->kind = EXPR_ELEMENT;
    expr->symbol = base->symbol;
    expr->left = NULL;
    return check_indexes(checker, expr) ? TYPE_NUMBER : TYPE_ERROR;
}

// Checks both sides. Returns false if either has an error.
static bool check_sides(Checker *checker, Expr *expr) {
    const Type left = check_expression(checker, expr->left);
    const Type right = check_expression(checker, expr->right);
    inherit_effects(expr, expr->left);
    inherit_effects(expr, expr->right);
    return left != TYPE_ERROR && right != TYPE_ERROR;
}

static bool sides_are_numbers(Checker *checker, const Expr *expr) {
    Expr *const wrong = expr->left->type != TYPE_NUMBER ? expr->left : expr->right;
    return wrong->type == TYPE_NUMBER || report_mismatch(checker, wrong, "a number");
}

static bool sides_are_constant(const Expr *expr) {
    return expr->left->flags & expr->right->flags & IS_CONSTANT;
}

void check_divisor(Checker *checker, Operator op, const Expr *divisor) {
    if ((op == OPERATOR_DIV || op == OPERATOR_MOD) && divisor->flags & IS_CONSTANT &&
        divisor->value == 0)
        REPORT(checker, ZERO_DIVISOR, divisor->span, "this divides by zero, which gives 0");
}

static Type check_arithmetic(Checker *checker, Expr *expr) {
    if (!check_sides(checker, expr))
        return TYPE_ERROR;
    const bool joins = expr->op == OPERATOR_ADD || expr->op == OPERATOR_AND;
    if (joins && (expr->left->type == TYPE_TEXT || expr->right->type == TYPE_TEXT)) {
        const Span between = {expr->left->span.end, expr->right->span.start};
        Diagnostic *const error =
            REPORT(checker, TYPE, expr->span, "`%c` works on numbers, and does not join text",
                   expr->op == OPERATOR_ADD ? '+' : '&');
        error->help = "join text with `~`";
        if (between.end - between.start <= 3 &&
            !((expr->left->flags | expr->right->flags) & IS_GROUPED)) {
            error->span = between;
            error->replacement = " ~ ";
        }
        return TYPE_ERROR;
    }
    if (!sides_are_numbers(checker, expr))
        return TYPE_ERROR;
    check_divisor(checker, expr->op, expr->right);
    return sides_are_constant(expr)
               ? constant(expr, operator_apply(expr->op, expr->left->value, expr->right->value))
               : TYPE_NUMBER;
}

// A `case` of text must be a literal, so `select` serves only where one side is.
static const char *portable_comparison(const Checker *checker, const Expr *expr) {
    if (expr->left->kind == EXPR_STRING || expr->right->kind == EXPR_STRING)
        return "`select` compares text on every board";
    const bool are_variables =
        expr->left->kind == EXPR_VARIABLE && expr->right->kind == EXPR_VARIABLE;
    return arena_format(checker->arena,
                        "`TextCompare(%s, %s) %s 0` compares two string variables on every board: "
                        "run `dsc add text`",
                        are_variables ? expr->left->symbol->name->text : "a",
                        are_variables ? expr->right->symbol->name->text : "b",
                        expr->op == COMPARE_EQ ? "==" : "!=");
}

// Rewrites the expression as a comparison of SameText(left, right) with zero.
static Type check_text_comparison(Checker *checker, Expr *expr) {
    if (expr->op != COMPARE_EQ && expr->op != COMPARE_NE) {
        REPORT(checker, TYPE, expr->span, "text can be compared only with `==` and `!=`");
        return TYPE_ERROR;
    }
    REPORT(checker, PORTABILITY, expr->span, "comparing text is an extension of dsc")->help =
        portable_comparison(checker, expr);
    Expr *const parts = NEW_ARRAY(checker->arena, Expr, 2);
    expr->flags |= BUILDS_TEXT;
    parts[0] = (Expr){.kind = EXPR_BUILTIN,
                      .op = BUILTIN_SAME_TEXT,
                      .type = TYPE_NUMBER,
                      .flags = expr->flags,
                      .span = expr->span,
                      .right = expr->left};
    parts[1] =
        (Expr){.kind = EXPR_NUMBER, .type = TYPE_NUMBER, .flags = IS_CONSTANT, .span = expr->span};
    expr->left->next = expr->right;
    expr->left = &parts[0];
    expr->right = &parts[1];
    expr->op ^= 1;
    return TYPE_NUMBER;
}

static Type check_comparison(Checker *checker, Expr *expr) {
    if (expr->flags & IS_SINGLE_EQUALS) {
        if (!report_joined_lines(checker, expr->right->span.start))
            REPORT(checker, SYNTAX, expr->span, "`=` compares only in a condition")->help =
                "compare with `==`; an assignment has one target";
        return TYPE_ERROR;
    }
    if (!check_sides(checker, expr))
        return TYPE_ERROR;
    if (expr->left->type == TYPE_TEXT && expr->right->type == TYPE_TEXT)
        return check_text_comparison(checker, expr);
    if (!sides_are_numbers(checker, expr))
        return TYPE_ERROR;
    check_use_as_value(checker, expr);
    return sides_are_constant(expr)
               ? constant(expr, comparison_holds(expr->op, expr->left->value, expr->right->value))
               : TYPE_NUMBER;
}

static Type check_logic(Checker *checker, Expr *expr) {
    expr->left->flags |= IS_CONDITION;
    expr->right->flags |= IS_CONDITION;
    if (!check_sides(checker, expr) || !sides_are_numbers(checker, expr))
        return TYPE_ERROR;
    check_use_as_value(checker, expr);
    if (!sides_are_constant(expr))
        return TYPE_NUMBER;
    return constant(expr, expr->kind == EXPR_AND ? expr->left->value && expr->right->value
                                                 : expr->left->value || expr->right->value);
}

static Type check_unary(Checker *checker, Expr *expr) {
    if (!check_number(checker, expr->left))
        return TYPE_ERROR;
    inherit_effects(expr, expr->left);
    if (expr->kind == EXPR_FORMAT)
        return TYPE_TEXT;
    return expr->left->flags & IS_CONSTANT
               ? constant(expr, operator_apply(OPERATOR_SUB, 0, expr->left->value))
               : TYPE_NUMBER;
}

static Type check_join(Checker *checker, Expr *expr) {
    bool sound = true;
    for (Expr *part = expr->right; part; part = part->next) {
        sound &= check_text(checker, part);
        inherit_effects(expr, part);
    }
    return sound ? TYPE_TEXT : TYPE_ERROR;
}

static Type type_of(Checker *checker, Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER: return constant(expr, expr->value);
    case EXPR_STRING: return check_literal_text(checker, expr);
    case EXPR_NAME: return check_name(checker, expr);
    case EXPR_NEGATE:
    case EXPR_FORMAT: return check_unary(checker, expr);
    case EXPR_ARITHMETIC: return check_arithmetic(checker, expr);
    case EXPR_COMPARE: return check_comparison(checker, expr);
    case EXPR_AND:
    case EXPR_OR: return check_logic(checker, expr);
    case EXPR_JOIN: return check_join(checker, expr);
    case EXPR_MEMBER: return check_property(checker, expr, expr);
    case EXPR_INDEX: return check_element(checker, expr);
    default: return check_call(checker, expr);
    }
}

Type check_expression(Checker *checker, Expr *expr) {
    const Type type = type_of(checker, expr);
    expr->type = (uint8_t)type;
    return type;
}
