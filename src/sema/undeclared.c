// Reports a name or member that nothing has, with the most likely way to mend it.
#include "dsc/characters.h"
#include "sema/checker.h"

void suggest(Checker *checker, Diagnostic *diagnostic, const Suggestion *nearest) {
    if (!nearest->best)
        return;
    diagnostic->help = arena_format(checker->arena, "did you mean `%s`?%s", nearest->best,
                                    nearest->distance ? "" : " Names are case-sensitive");
    diagnostic->replacement = nearest->best;
}

// `next` is the character after the name, which tells what kind of thing is wanted. No code has
// a reason to name `main`.
static void offer_symbols(Suggestion *nearest, const Symbols *symbols, char next) {
    EACH (Symbol *const, symbol, *symbols)
        if ((*symbol)->kind != SYMBOL_BROKEN &&
            (next != '(' || (*symbol)->kind >= SYMBOL_FUNCTION) &&
            strcmp((*symbol)->name->text, "main") != 0)
            suggestion_offer(nearest, (*symbol)->name->text);
}

static Suggestion nearest_name(const Checker *checker, const Expr *name) {
    const char next = character_after(checker, name->span);
    Suggestion nearest = {.word = name->name->text};
    if (checker->routine)
        offer_symbols(&nearest, &checker->routine->locals, next);
    offer_symbols(&nearest, &checker->model->globals, next);
    for (const Predefined *constant = predefined_constants;
         constant->name && !is_one_of(next, "(."); constant++)
        suggestion_offer(&nearest, constant->name);
    for (const BuiltinInfo *builtin = builtin_table; builtin < builtin_table + BUILTIN_COUNT;
         builtin++) {
        if (next == '(' && builtin->owner == OWNER_NONE)
            suggestion_offer(&nearest, builtin->name);
        if (next == '.' && owner_name(builtin->owner))
            suggestion_offer(&nearest, owner_name(builtin->owner));
    }
    if (next == '(') {
        suggestion_offer(&nearest, "threadsleep");
        suggestion_offer(&nearest, "threadstart");
    }
    return nearest;
}

// One missing declaration is one mistake, however often the name is used in `routine` or, if that
// is NULL, in the whole program.
static void declare_missing(Checker *checker, Routine *routine, const Expr *name) {
    Routine *const current = checker->routine;
    Declaration *const missing = NEW(checker->arena, Declaration);
    *missing = (Declaration){.kind = DECLARE_DOUBTFUL, .name = name->name, .name_span = name->span};
    checker->routine = routine;
    declare(checker, missing, SYMBOL_BROKEN);
    checker->routine = current;
}

static bool follows_slashes(const Checker *checker, const Expr *name) {
    const Location at = sources_locate(&checker->diagnostics->sources, name->span.start);
    size_t end = at.offset_in_line;
    while (end && is_space(at.line_text.data[end - 1]))
        end--;
    return end >= 2 && memcmp(at.line_text.data + end - 2, "//", 2) == 0;
}

static void explain_slashes(Diagnostic *error) {
    error->help = "`//` is the remainder operator; a comment starts with `;`";
}

bool report_slash_comment(Checker *checker, const Expr *values) {
    for (const Expr *value = values; value; value = value->next) {
        const Expr *const word = value->kind == EXPR_ARITHMETIC ? value->right : NULL;
        if (word && word->kind == EXPR_NAME && value->op == OPERATOR_MOD && value->next) {
            explain_slashes(REPORT(checker, SYNTAX, word->span, "this is not a comment"));
            return true;
        }
    }
    return false;
}

static void report_misspelt_declaration(Checker *checker, const Symbol *symbol, const Expr *name) {
    const Location use = sources_locate(&checker->diagnostics->sources, name->span.start);
    Diagnostic *const error = REPORT(checker, UNDECLARED, symbol->declaration->name_span,
                                     "this declares `%s`, but the program uses `%s`",
                                     symbol->name->text, name->name->text);
    error->help =
        arena_format(checker->arena, "spell it the same here and at %s:%u, or declare both",
                     use.source->path, use.line);
    error->replacement = name->name->text;
}

static void report_use(Checker *checker, const Expr *name) {
    Diagnostic *const error =
        REPORT(checker, UNDECLARED, name->span, "`%s` is not declared", name->name->text);
    const Suggestion nearest = nearest_name(checker, name);
    const bool differs_only_in_case = nearest.best && !nearest.distance;
    if (!differs_only_in_case &&
        (translate_name(checker, error, name) ||
         (!follows_slashes(checker, name) && suggest_library(checker, error, name)))) {
        if (!error->replacement)
            declare_missing(checker, NULL, name);
    } else if (nearest.best) {
        suggest(checker, error, &nearest);
    } else if (follows_slashes(checker, name)) {
        explain_slashes(error);
    } else if (checker->routine) {
        declare_missing(checker, checker->routine, name);
    }
}

void report_undeclared(Checker *checker, const Expr *name) {
    if (checker->diagnostics->errors >= DIAGNOSTICS_ERROR_LIMIT) {
        REPORT(checker, UNDECLARED, name->span, "`%s` is not declared", name->name->text);
        return;
    }
    if (excuse_by_spoilt_declaration(checker)) {
        declare_missing(checker, NULL, name);
        return;
    }
    const Symbol *const misspelt = find_misspelt_declaration(checker, name->name);
    if (!misspelt) {
        report_use(checker, name);
        return;
    }
    report_misspelt_declaration(checker, misspelt, name);
    declare_missing(checker, misspelt->kind < SYMBOL_FUNCTION ? misspelt->routine : NULL, name);
}

void report_unknown_member(Checker *checker, const Expr *member, Owner owner) {
    const Span span = {member->span.end - member->name->length, member->span.end};
    Suggestion nearest = {.word = member->name->text};
    for (const BuiltinInfo *builtin = builtin_table; builtin < builtin_table + BUILTIN_COUNT;
         builtin++)
        if (builtin->owner == owner && owner != OWNER_NONE)
            suggestion_offer(&nearest, builtin->name);
    Diagnostic *const error = REPORT(checker, UNDECLARED, span, "`%s` has no member `%s`",
                                     member->left->name->text, member->name->text);
    if (!translate_member(checker, error, member, owner))
        suggest(checker, error, &nearest);
}
