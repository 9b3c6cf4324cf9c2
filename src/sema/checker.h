// What the parts of the checker share.
#ifndef DSC_SEMA_CHECKER_H
#define DSC_SEMA_CHECKER_H

#include "dsc/arithmetic.h"
#include "dsc/sema/model.h"

// A name that both a library and the program declare. Its `global` is the one that is now in view.
typedef struct {
    Name *name;
    Symbol *unseen;
} SharedName;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Model *model;
    Routine *routine; // NULL outside routines.
    uint32_t depth;   // Of statements.
    bool area_is_full[STORAGE_FLASH + 1];
    bool key_is_bound[KEY_COUNT];
    bool is_in_library;
    VECTOR(SharedName) shared_names;
    VECTOR(Outline) outlines;           // Of library_assets, once they are needed.
    Names tally;                        // Of the whole program's names, once it is needed.
    VECTOR(const Declaration *) spoilt; // Those that did not parse, and may have lost their names.
    VECTOR(const Routine *) lacking_results; // Those that report_missing_result has reported.
} Checker;

#define REPORT(checker, kind, ...) diagnose((checker)->diagnostics, DIAG_##kind, __VA_ARGS__)

// scope.c
// Declares a global, or a local of the current routine. A duplicate is reported, and gets a symbol
// that its name does not lead to.
Symbol *declare(Checker *checker, Declaration *declaration, SymbolKind kind);
// Returns NULL, silently, if the user has declared no such name.
Symbol *look_up(const Expr *name);
const char *source_of(const Checker *checker, const Expr *expr);
size_t list_length(const Expr *first);

// The first character after `span` that is not a space.
char character_after(const Checker *checker, Span span);

// undeclared.c
void report_undeclared(Checker *checker, const Expr *name);
void report_unknown_member(Checker *checker, const Expr *member, Owner owner);
void suggest(Checker *checker, Diagnostic *diagnostic, const Suggestion *nearest);
// Reports a `//` comment among the values of a declaration, if there is one.
bool report_slash_comment(Checker *checker, const Expr *values);

// misdeclared.c
// Returns the symbol whose declaration, and not this use, is where `name` is misspelt, or NULL.
const Symbol *find_misspelt_declaration(Checker *checker, const Name *name);
// Whether a declaration that did not parse may have been that of an undeclared name. Each can
// excuse one name.
bool excuse_by_spoilt_declaration(Checker *checker);
// If a function without a result type returns a value, says so once, at its heading.
bool report_missing_result(Checker *checker, const Routine *function);

// foreign_names.c. Each adds the dScript form of another language's name, if it knows one.
bool translate_name(Checker *checker, Diagnostic *error, const Expr *name);
bool translate_member(const Checker *checker, Diagnostic *error, const Expr *member, Owner owner);

// joined_lines.c: reports the break before the line that holds `offset`, if the two lines make one
// statement only because a word is missing there.
bool report_joined_lines(Checker *checker, uint32_t offset);

// library_names.c
// Gives each shared name the meaning that it has at `span`.
void view_names_from(Checker *checker, Span span);
// Lets a new global have the name of an earlier one, if just one of them is a library's.
bool share_name(Checker *checker, Symbol *earlier, Symbol *symbol);
// If a library has the undeclared name, says in the error's help how to get it.
bool suggest_library(Checker *checker, Diagnostic *error, const Expr *name);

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

// expressions.c. Each gives the expression its type, which is TYPE_ERROR after an error.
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

// literals.c
Type check_literal_text(Checker *checker, const Expr *literal);

// calls.c
Type check_call(Checker *checker, Expr *call);
// Checks `owner.Name` or `owner.Name[n]`; `member` is the part without the index.
Type check_property(Checker *checker, Expr *expr, const Expr *member);
// Checks arguments only for their own mistakes, when what they are passed to is unknown.
Type check_orphans(Checker *checker, Expr *first);
void report_extension(Checker *checker, const Expr *member);

// array_size.c. `member` is as for check_property.
Type check_array_size(Checker *checker, Expr *expr, const Expr *member, Symbol *array);

// serial_calls.c. `baud` is the first argument of Configure.
void check_serial_format(Checker *checker, const Expr *baud);

// statements.c
void check_block(Checker *checker, Statement *first);

// routines.c
void declare_routine(Checker *checker, Declaration *declaration);
void check_heading(Checker *checker, Routine *routine);
void check_body(Checker *checker, Routine *routine);

#endif
