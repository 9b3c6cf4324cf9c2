// What the parts of the checker share.
#ifndef DSC_SEMA_CHECKER_H
#define DSC_SEMA_CHECKER_H

#include "dsc/arithmetic.h"
#include "dsc/model.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Model *model;
    Routine *routine; // NULL outside routines.
    uint32_t depth;   // Of statements.
    bool area_is_full[STORAGE_FLASH + 1];
    bool key_is_bound[KEY_COUNT];
} Checker;

#define REPORT(checker, kind, ...) diagnose((checker)->diagnostics, DIAG_##kind, __VA_ARGS__)

// scope.c
// Declares a global, or a local of the current routine. A duplicate gets a symbol with no name.
Symbol *declare(Checker *checker, Declaration *declaration, SymbolKind kind);
// Returns NULL, silently, if the user has declared no such name.
Symbol *look_up(const Expr *name);
void report_undeclared(Checker *checker, const Expr *name);
void report_unknown_member(Checker *checker, const Expr *member, Owner owner);
void suggest(Checker *checker, Diagnostic *diagnostic, const Suggestion *nearest);
const char *source_of(const Checker *checker, const Expr *expr);
size_t list_length(const Expr *first);

// variables.c
void declare_constant(Checker *checker, Declaration *declaration);
void declare_variable(Checker *checker, Declaration *declaration);
void declare_parameter(Checker *checker, Declaration *declaration);

// objects.c and settings.c
void declare_object(Checker *checker, Declaration *declaration);
void check_object(Checker *checker, const Declaration *declaration);
void check_setting(Checker *checker, const Declaration *declaration);

typedef enum {
    WANT_NUMBER,
    WANT_TEXT,
    WANT_NUMBER_OR_TEXT,
    WANT_NUMBER_VARIABLE,
    WANT_INT16_ARRAY
} Wanted;

// Checks a value of a declaration, and adds its binding. Returns NULL after an error.
const BoundValue *bind_value(Checker *checker, BindingKey key, Expr *value, Wanted wanted);
// Returns the index of the new binding.
int32_t add_binding(Checker *checker, BoundValue value);
bool claim_key(Checker *checker, BindingKey key, Span span, const char *what);
void require_saved(Checker *checker, const BoundValue *bound, const Expr *value, const char *what);

// expressions.c. Each gives the expression its type, which is TYPE_ERROR after a report.
Type check_expression(Checker *checker, Expr *expr);
bool check_number(Checker *checker, Expr *expr);
bool check_text(Checker *checker, Expr *expr); // A number will do too.
void check_condition(Checker *checker, Expr *expr);
bool check_constant(Checker *checker, Expr *expr, const char *what);
void check_divisor(Checker *checker, Operator op, const Expr *divisor);
Type report_mismatch(Checker *checker, Expr *expr, const char *wanted);

static inline void inherit_effects(Expr *parent, const Expr *child) {
    parent->flags |= child->flags & (CHANGES_STATE | BUILDS_TEXT);
}

// calls.c
Type check_call(Checker *checker, Expr *call);
// Checks `owner.Name` or `owner.Name[n]`; `member` is the part without the index.
Type check_property(Checker *checker, Expr *expr, const Expr *member);
// Checks arguments only for their own mistakes, when what they are passed to is unknown.
Type check_orphans(Checker *checker, Expr *first);

// statements.c
void check_block(Checker *checker, Statement *first);

// routines.c
void declare_routine(Checker *checker, Declaration *declaration);
void check_heading(Checker *checker, Routine *routine);
void check_body(Checker *checker, Routine *routine);

#endif
