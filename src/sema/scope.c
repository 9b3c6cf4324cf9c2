// Declares names and finds them. There are two scopes, global and local, and each Name points at
// its symbol in both.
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
    if (declaration->name->text[0] == '_' && kind != SYMBOL_BROKEN)
        REPORT(checker, PORTABILITY, declaration->name_span,
               "the vendor's IDE is not known to take a name that starts with `_`")
            ->help = "start it with a letter";
    Symbol **const meaning =
        checker->routine ? &declaration->name->local : &declaration->name->global;
    if (*meaning && (*meaning)->declaration->kind != DECLARE_DOUBTFUL &&
        !share_name(checker, *meaning, symbol)) {
        report_duplicate(checker, declaration, *meaning);
        // Later code could mean either declaration, so the name gets a broken symbol, whose uses
        // report no more errors.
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

char character_after(const Checker *checker, Span span) {
    const Source *const source = sources_find(&checker->diagnostics->sources, span.start);
    const char *const rest = (const char *)source->text.data + (span.end - source->base);
    return rest[strspn(rest, " \t")];
}
