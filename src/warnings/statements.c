// Follows the flow through a routine, and warns of dead code, missing returns and values that do
// not fit.
#include "dsc/opcodes.h"
#include "warnings/reviewer.h"
#include <stdlib.h>

static void review_block(Reviewer *reviewer, const Statement *first);

// The fewest bytes that the text can have.
static size_t least_length(Reviewer *reviewer, const Expr *text) {
    size_t length = 0;
    if (text->type == TYPE_NUMBER)
        return is_constant(text) ? strlen(arena_format(reviewer->arena, "%d", text->value)) : 1;
    switch (text->kind) {
    case EXPR_STRING: return text->name->length;
    case EXPR_FORMAT:
        return (text->op & ~FORMAT_ZEROS) == FORMAT_BYTE ? 1 : (size_t)MAX(text->value, 1);
    case EXPR_JOIN:
        for (const Expr *part = text->right; part; part = part->next)
            length += least_length(reviewer, part);
        return length;
    default: return 0;
    }
}

static void review_text_fit(Reviewer *reviewer, const Expr *value, const Symbol *string) {
    const size_t length = least_length(reviewer, value);
    review_as_text(reviewer, value);
    if (string->storage != STORAGE_REFERENCE && length > string->size)
        WARN(reviewer, TRUNCATION, value->span, "this text has %s%zu bytes, and `%s` holds %u",
             value->kind == EXPR_STRING || is_constant(value) ? "" : "at least ", length,
             string->name->text, string->size);
}

static void review_assignment(Reviewer *reviewer, const Statement *statement) {
    const Expr *const target = statement->target;
    const Expr *const value = statement->value;
    const bool is_plain = statement->kind == STATEMENT_ASSIGN;
    if (!is_plain)
        review_expression(reviewer, target);
    for (const Expr *index = is_plain ? target->right : NULL; index; index = index->next)
        review_expression(reviewer, index);
    if (is_plain && target->kind == EXPR_ELEMENT)
        review_indexes(reviewer, target);
    if (is_plain && target->kind == EXPR_BUILTIN)
        review_flag_number(reviewer, target);
    if (is_plain && target->kind == EXPR_BUILTIN && target->op == BUILTIN_BAUD_RATE)
        review_baud_rate(reviewer, value);
    if (is_plain && target->kind == EXPR_PORT)
        review_switching(reviewer, value);
    review_expression(reviewer, value);
    review_write(reviewer, target, !is_plain || !is_constant(value) || !value->value);
    if (!is_plain || (target->kind != EXPR_VARIABLE && target->kind != EXPR_ELEMENT))
        return;
    if (target->type == TYPE_TEXT)
        review_text_fit(reviewer, value, target->symbol);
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

static void review_select(Reviewer *reviewer, const Statement *select) {
    review_cases(reviewer, select->arms);
    review_empty_cases(reviewer, select->arms);
    for (const Arm *arm = select->arms; arm && arm->test; arm = arm->next)
        review_clock_test(reviewer, select->value,
                          arm->kind == ARM_COMPARE ? arm->comparison : COMPARE_EQ,
                          arm->upper ? arm->upper : arm->test);
}

static void review_loop_body(Reviewer *reviewer, const Statement *body, bool may_be_skipped) {
    const Flow before = reviewer->flow;
    reviewer->loop_depth++;
    review_block(reviewer, body);
    reviewer->loop_depth--;
    if (may_be_skipped)
        reviewer->flow = merged(before, reviewer->flow);
}

// A loop's direction comes from its bounds at full width, but its counter keeps only the low bits.
static void review_bounds(Reviewer *reviewer, const Symbol *counter, const Expr *start,
                          const Expr *end) {
    const size_t width = value_width(counter->type);
    const int32_t first = sign_extend((uint32_t)start->value, width);
    const bool start_fits = !is_constant(start) || first == start->value;
    const bool end_fits =
        !is_constant(end) || sign_extend((uint32_t)end->value, width) == end->value;
    if (start_fits && end_fits)
        return;
    const char *const name = counter->name->text;
    const int32_t highest = (int32_t)((UINT32_C(1) << (8 * width - 1)) - 1);
    const bool runs_once = is_constant(start) && is_constant(end) &&
                           (start->value <= end->value ? first >= end->value : first <= end->value);
    Diagnostic *const warning =
        end_fits || runs_once
            ? WARN(reviewer, TRUNCATION, start->span,
                   "%d does not fit in the %zu bits of `%s`, so this loop %s %d", start->value,
                   8 * width, name, runs_once ? "runs only once, with" : "starts from", first)
            : WARN(reviewer, TRUNCATION, end->span,
                   "`%s` holds %d to %d, so it never reaches %d and this loop never ends", name,
                   -highest - 1, highest, end->value);
    warning->help = arena_format(reviewer->arena, "declare `%s` as an `int32`", name);
}

static void review_for(Reviewer *reviewer, const Statement *loop) {
    const Symbol *const counter = loop->target->symbol;
    review_expression(reviewer, loop->value);
    review_expression(reviewer, loop->value->next);
    review_bounds(reviewer, counter, loop->value, loop->value->next);
    review_write(reviewer, loop->target, true);
    if (!counter->routine)
        PUSH(reviewer->arena, reviewer->counters, (GlobalUse){reviewer->routine, loop->target});
    const Expr *const from = loop->value;
    const Expr *const to = from->next;
    CountedLoop counted = {counter, MIN(from->value, to->value), MAX(from->value, to->value),
                           reviewer->branch_depth, reviewer->counted_loop};
    if (is_constant(from) && is_constant(to))
        reviewer->counted_loop = &counted;
    review_loop_body(reviewer, loop->body, false);
    reviewer->counted_loop = counted.outer;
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

// What follows in a loop may now be skipped on its last passes.
static void leave_routine(Reviewer *reviewer) {
    reviewer->flow.is_reachable = false;
    for (CountedLoop *loop = reviewer->counted_loop; loop; loop = loop->outer)
        loop->counter = NULL;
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
    leave_routine(reviewer);
}

static void review_statement(Reviewer *reviewer, const Statement *statement) {
    RoutineFacts *const facts = &reviewer->facts[reviewer->routine->order];
    const StatementKind kind = statement->kind;
    if (kind == STATEMENT_CALL || kind == STATEMENT_SELECT || kind == STATEMENT_SLEEP)
        review_expression(reviewer, statement->value);
    if (kind == STATEMENT_SELECT)
        review_select(reviewer, statement);
    if (kind == STATEMENT_IF)
        review_short_if(reviewer, statement);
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
    case STATEMENT_SUSPEND: leave_routine(reviewer); break;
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
