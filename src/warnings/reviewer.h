// What the files of the warnings share. They borrow each symbol's `mark`, and leave it zero.
#ifndef DSC_WARNINGS_REVIEWER_H
#define DSC_WARNINGS_REVIEWER_H

#include "dsc/arithmetic.h"
#include "dsc/warnings/warnings.h"

// Which of a function's first 64 locals have been written: on every path here, and on any.
typedef struct {
    uint64_t surely, maybe;
    bool is_reachable;
} Flow;

typedef struct {
    uint32_t first_start; // Where it first starts a thread, or 0.
    bool sleeps, restarts;
    const Routine *runner; // A thread that can run it.
    bool has_many_runners;
    uint32_t visit; // The last search that came by.
} RoutineFacts;

// A write to a global, or a `for` that counts in one.
typedef struct {
    const Routine *routine;
    const Expr *variable;
} GlobalUse;

typedef VECTOR(GlobalUse) GlobalUses;

// A `for` with constant bounds, while its body is reviewed.
typedef struct CountedLoop {
    const Symbol *counter; // NULL once the body has changed it.
    int32_t lowest, highest;
    uint32_t branch_depth;
    struct CountedLoop *outer;
} CountedLoop;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const Model *model;
    RoutineFacts *facts; // By the routine's order.
    GlobalUses counters, trigger_clears;

    const Routine *routine;
    Flow flow;
    uint32_t branch_depth, loop_depth;
    CountedLoop *counted_loop; // The innermost.
} Reviewer;

#define WARN(reviewer, kind, ...) diagnose((reviewer)->diagnostics, DIAG_##kind, __VA_ARGS__)

// statements.c
void review_body(Reviewer *reviewer, const Routine *routine);

// expressions.c
void review_expression(Reviewer *reviewer, const Expr *expr);
void review_write(Reviewer *reviewer, const Expr *target, bool may_be_zero);
// Warns if a constant does not fit the type of `name`.
void review_fit(Reviewer *reviewer, const Expr *value, ValueType type, const Name *name);
// For a value that becomes text: warns of a number such as 0123, which loses its zero.
void review_as_text(Reviewer *reviewer, const Expr *value);

// conditions.c
// `logic` is an `and` or an `or`.
void review_logic(Reviewer *reviewer, const Expr *logic);
// Warns of `if a x = 1 y = 2`, where Basic would govern the whole line.
void review_short_if(Reviewer *reviewer, const Statement *statement);
void review_empty_cases(Reviewer *reviewer, const Arm *arms);
// For a value that is written to a port: warns of an `Off` that is not 0, and of an `On` that is.
void review_switching(Reviewer *reviewer, const Expr *value);

// ranges.c
void review_indexes(Reviewer *reviewer, const Expr *element);
void review_flag_number(Reviewer *reviewer, const Expr *builtin);
void review_clock_test(Reviewer *reviewer, const Expr *field, Comparison comparison,
                       const Expr *value);
void review_baud_rate(Reviewer *reviewer, const Expr *value);

// threads.c: needs the facts of every body.
void review_threads(Reviewer *reviewer);

// wear.c: `block` runs again and again, at most once in `period_ms`.
void review_wear(Reviewer *reviewer, const Statement *block, uint32_t period_ms);

static inline bool is_constant(const Expr *expr) {
    return expr->flags & IS_CONSTANT;
}

#endif
