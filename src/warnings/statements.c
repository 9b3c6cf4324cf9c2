// Follows the flow through a routine.
#include "review/reviewer.h"
#include <stdlib.h>

static void review_block(Reviewer *reviewer, const Statement *first);

static void review_literal_fit(Reviewer *reviewer, const Expr *value, const Symbol *string) {
    if (value->kind == EXPR_STRING && string->storage != STORAGE_REFERENCE &&
        value->name->length > string->size)
        WARN(reviewer, TRUNCATION, value->span, "this text has %u bytes, and `%s` holds %u",
             value->name->length, string->name->text, string->size);
}

static void review_assignment(Reviewer *reviewer, const Statement *statement) {
    const Expr *const target = statement->target;
    const Expr *const value = statement->value;
    const bool is_plain = statement->kind == STATEMENT_ASSIGN;
    if (!is_plain)
        review_expression(reviewer, target);
    for (const Expr *index = is_plain ? target->right : NULL; index; index = index->next)
        review_expression(reviewer, index);
    review_expression(reviewer, value);
    review_write(reviewer, target, !is_plain || !is_constant(value) || !value->value);
    if (!is_plain || (target->kind != EXPR_VARIABLE && target->kind != EXPR_ELEMENT))
        return;
    if (target->type == TYPE_TEXT)
        review_literal_fit(reviewer, value, target->symbol);
    else
        review_fit(reviewer, value, target->symbol->type, target->symbol->name);
}

static Flow merged(Flow a, Flow b) {
    if (!a.is_reachable || !b.is_reachable)
        return a.is_reachable ? a : b;
    return (Flow){a.surely & b.surely, a.maybe | b.maybe, true};
}

static void review_arms(Reviewer *reviewer, const Arm *arms) {
    Flow after = {0};
    for (const Arm *arm = arms; arm; arm = arm->next) {
        reviewer->branch_depth += arm != arms;
        if (arm->test)
            review_expression(reviewer, arm->test);
        if (arm->upper)
            review_expression(reviewer, arm->upper);
        reviewer->branch_depth += arm == arms;
        const Flow before = reviewer->flow;
        review_block(reviewer, arm->body);
        reviewer->branch_depth--;
        after = merged(after, reviewer->flow);
        reviewer->flow = arm->test ? before : (Flow){0};
    }
    reviewer->flow = merged(after, reviewer->flow);
}

typedef struct {
    int64_t key;
    Span span;
} CaseKey;

static int compare_cases(const void *left, const void *right) {
    const CaseKey *const a = left;
    const CaseKey *const b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

// Equal literals are one Name, so its address stands for the text.
static void review_cases(Reviewer *reviewer, const Arm *arms) {
    VECTOR(CaseKey) cases = {0};
    for (const Arm *arm = arms; arm; arm = arm->next)
        if (arm->kind == ARM_VALUE && (is_constant(arm->test) || arm->test->kind == EXPR_STRING))
            PUSH(reviewer->arena, cases,
                 (CaseKey){is_constant(arm->test) ? arm->test->value
                                                  : (int64_t)(intptr_t)arm->test->name,
                           arm->test->span});
    if (cases.count)
        qsort(cases.items, cases.count, sizeof(CaseKey), compare_cases);
    for (size_t i = 1; i < cases.count; i++)
        if (cases.items[i].key == cases.items[i - 1].key)
            WARN(reviewer, DUPLICATE_CASE, cases.items[i].span,
                 "this case never runs, because line %u has the same value",
                 sources_line(&reviewer->diagnostics->sources, cases.items[i - 1].span.start));
}

static void review_loop_body(Reviewer *reviewer, const Statement *body, bool may_be_skipped) {
    const Flow before = reviewer->flow;
    reviewer->loop_depth++;
    review_block(reviewer, body);
    reviewer->loop_depth--;
    if (may_be_skipped)
        reviewer->flow = merged(before, reviewer->flow);
}

static void review_for(Reviewer *reviewer, const Statement *loop) {
    const Symbol *const counter = loop->target->symbol;
    for (const Expr *bound = loop->value; bound; bound = bound->next) {
        review_expression(reviewer, bound);
        review_fit(reviewer, bound, counter->type, counter->name);
    }
    review_write(reviewer, loop->target, true);
    if (!counter->routine)
        PUSH(reviewer->arena, reviewer->counters, (GlobalUse){reviewer->routine, loop->target});
    review_loop_body(reviewer, loop->body, false);
}

static void review_do(Reviewer *reviewer, const Statement *loop) {
    const Expr *const test = loop->value;
    const bool is_endless =
        !test || (is_constant(test) && (test->value != 0) != ((loop->op & LOOP_UNTIL) != 0));
    const bool tests_first = test && !(loop->op & LOOP_TESTS_LAST);
    if (tests_first)
        review_expression(reviewer, test);
    review_loop_body(reviewer, loop->body, tests_first);
    if (test && !tests_first)
        review_expression(reviewer, test);
    if (is_endless)
        review_wear(reviewer, loop->body, 0);
    reviewer->flow.is_reachable &= !is_endless;
}

static void review_return(Reviewer *reviewer, const Statement *statement) {
    const Declaration *const function = reviewer->routine->declaration;
    if (statement->value) {
        review_expression(reviewer, statement->value);
        review_fit(reviewer, statement->value, function->type, function->name);
    } else if (function->has_result) {
        WARN(reviewer, MISSING_RETURN, statement->span,
             "`%s` has a result, but this `return` gives none", function->name->text)
            ->help = "the value must start on the same line";
    }
    reviewer->flow.is_reachable = false;
}

static void review_statement(Reviewer *reviewer, const Statement *statement) {
    RoutineFacts *const facts = &reviewer->facts[reviewer->routine->order];
    const StatementKind kind = statement->kind;
    if (kind == STATEMENT_CALL || kind == STATEMENT_SELECT || kind == STATEMENT_SLEEP)
        review_expression(reviewer, statement->value);
    if (kind == STATEMENT_SELECT)
        review_cases(reviewer, statement->arms);
    switch (kind) {
    case STATEMENT_ASSIGN:
    case STATEMENT_COMPOUND: review_assignment(reviewer, statement); break;
    case STATEMENT_IF:
    case STATEMENT_SELECT: review_arms(reviewer, statement->arms); break;
    case STATEMENT_FOR: review_for(reviewer, statement); break;
    case STATEMENT_DO: review_do(reviewer, statement); break;
    case STATEMENT_RETURN: review_return(reviewer, statement); break;
    case STATEMENT_START:
        facts->first_start = facts->first_start ? facts->first_start : statement->span.start;
        break;
    case STATEMENT_SLEEP: facts->sleeps = true; break;
    case STATEMENT_SUSPEND: reviewer->flow.is_reachable = false; break;
    default: break;
    }
}

static void review_block(Reviewer *reviewer, const Statement *first) {
    bool is_quiet = !reviewer->flow.is_reachable;
    for (const Statement *statement = first; statement; statement = statement->next) {
        const bool is_dead = !reviewer->flow.is_reachable && statement->kind != STATEMENT_DECLARE;
        if (is_dead && !is_quiet)
            WARN(reviewer, UNREACHABLE, statement->span, "this can never run");
        is_quiet |= is_dead;
        review_statement(reviewer, statement);
    }
}

void review_body(Reviewer *reviewer, const Routine *routine) {
    const Declaration *const declaration = routine->declaration;
    reviewer->routine = routine;
    reviewer->flow = (Flow){.is_reachable = true};
    review_block(reviewer, declaration->body);
    if (declaration->has_result && reviewer->flow.is_reachable)
        WARN(reviewer, MISSING_RETURN, declaration->name_span,
             "`%s` can reach its end without returning a value", declaration->name->text);
    if (routine_is_thread(routine) && routine->trigger == TRIGGER_TIMER)
        review_wear(reviewer, declaration->body, routine->period_or_port);
}
