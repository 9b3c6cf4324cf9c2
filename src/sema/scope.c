// Declaring names and finding them. There are two scopes, and each Name points at its symbol in
// both.
#include "sema/checker.h"

enum { LONGEST_QUOTED = 48 };

const char *source_of(const Checker *checker, const Expr *expr) {
    const Bytes text = sources_text(&checker->diagnostics->sources, expr->span);
    const size_t length = MIN(bytes_find(text, '\n'), LONGEST_QUOTED);
    return arena_format(checker->arena, "%.*s%s", (int)length, (const char *)text.data,
                        length < text.size ? "..." : "");
}

size_t list_length(const Expr *first) {
    size_t length = 0;
    for (; first; first = first->next)
        length++;
    return length;
}

static void report_duplicate(Checker *checker, const Declaration *declaration,
                             const Symbol *earlier) {
    const Location first =
        sources_locate(&checker->diagnostics->sources, earlier->declaration->name_span.start);
    REPORT(checker, REDECLARED, declaration->name_span, "`%s` is already declared",
           declaration->name->text)
        ->help = arena_format(checker->arena, "the first declaration is at %s:%u",
                              first.source->path, first.line);
}

Symbol *declare(Checker *checker, Declaration *declaration, SymbolKind kind) {
    Symbol *const symbol = NEW(checker->arena, Symbol);
    *symbol = (Symbol){.kind = kind,
                       .name = declaration->name,
                       .declaration = declaration,
                       .routine = checker->routine};
    Symbol **const meaning =
        checker->routine ? &declaration->name->local : &declaration->name->global;
    if (*meaning && (*meaning)->declaration->kind != DECLARE_DOUBTFUL) {
        report_duplicate(checker, declaration, *meaning);
        // Either could be the one that later code means.
        if ((*meaning)->kind != kind ||
            (kind == SYMBOL_VARIABLE && (*meaning)->type != declaration->type)) {
            *meaning = NEW(checker->arena, Symbol);
            **meaning = (Symbol){.name = declaration->name, .declaration = declaration};
        }
    } else {
        *meaning = symbol;
    }
    PUSH(checker->arena, *(checker->routine ? &checker->routine->locals : &checker->model->globals),
         symbol);

    return declaration->symbol = symbol;
}

Symbol *look_up(const Expr *name) {
    Symbol *const symbol = name->name->local ? name->name->local : name->name->global;
    if (symbol)
        symbol->uses++;
    return symbol;
}

void suggest(Checker *checker, Diagnostic *diagnostic, const Suggestion *nearest) {
    if (!nearest->best)
        return;
    diagnostic->help = arena_format(checker->arena, "did you mean `%s`?%s", nearest->best,
                                    nearest->distance ? "" : " Names are case-sensitive");
    diagnostic->replacement = nearest->best;
}

static void offer_symbols(Suggestion *nearest, const Symbols *symbols) {
    EACH (Symbol *const, symbol, *symbols)
        if ((*symbol)->kind != SYMBOL_BROKEN)
            suggestion_offer(nearest, (*symbol)->name->text);
}

void report_undeclared(Checker *checker, const Expr *name) {
    Diagnostic *const error =
        REPORT(checker, UNDECLARED, name->span, "`%s` is not declared", name->name->text);
    if (checker->diagnostics->errors > DIAGNOSTICS_ERROR_LIMIT)
        return;
    Suggestion nearest = {.word = name->name->text};
    if (checker->routine)
        offer_symbols(&nearest, &checker->routine->locals);
    offer_symbols(&nearest, &checker->model->globals);
    for (const Predefined *constant = predefined_constants; constant->name; constant++)
        suggestion_offer(&nearest, constant->name);
    for (const BuiltinInfo *builtin = builtin_table; builtin < builtin_table + BUILTIN_COUNT;
         builtin++)
        if (builtin->owner == OWNER_NONE || owner_name(builtin->owner))
            suggestion_offer(&nearest, builtin->owner == OWNER_NONE ? builtin->name
                                                                    : owner_name(builtin->owner));
    suggest(checker, error, &nearest);
    // One missing declaration is one mistake, however often the name is used.
    if (nearest.best || !checker->routine)
        return;
    Declaration *const missing = NEW(checker->arena, Declaration);
    *missing = (Declaration){.kind = DECLARE_DOUBTFUL, .name = name->name, .name_span = name->span};
    declare(checker, missing, SYMBOL_BROKEN);
}

void report_unknown_member(Checker *checker, const Expr *member, Owner owner) {
    const Span span = {member->span.end - member->name->length, member->span.end};
    Suggestion nearest = {.word = member->name->text};
    for (const BuiltinInfo *builtin = builtin_table; builtin < builtin_table + BUILTIN_COUNT;
         builtin++)
        if (builtin->owner == owner && owner != OWNER_NONE)
            suggestion_offer(&nearest, builtin->name);
    suggest(checker,
            REPORT(checker, UNDECLARED, span, "`%s` has no member `%s`", member->left->name->text,
                   member->name->text),
            &nearest);
}
