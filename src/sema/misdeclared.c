// Tells when a name is undeclared because of a slip in its declaration, so that the one slip is
// reported and not each use. None of this runs for a program without mistakes.
#include "dsc/characters.h"
#include "sema/checker.h"

enum { FRAGMENT = 3 };

// Counts how often each name is written within `span`, in the tags of `tally`.
static void count_names(Checker *checker, Names *tally, Span span) {
    const Source *const source = sources_find(&checker->diagnostics->sources, span.start);
    Lexer lexer = {.names = tally, .literals = &(Names){.arena = checker->arena}, .is_quiet = true};
    lexer_start(&lexer, source);
    lexer.cursor += span.start - source->base;
    bool is_member = false;
    for (Token token = lexer_scan(&lexer); token.kind != TOKEN_END && token.span.start < span.end;
         token = lexer_scan(&lexer)) {
        if (token.kind == TOKEN_NAME && !is_member)
            token.name->tag++;
        is_member = token.kind == TOKEN_DOT;
    }
}

static const Names *program_tally(Checker *checker) {
    if (checker->tally.arena)
        return &checker->tally;
    checker->tally.arena = checker->arena;
    EACH (Source *const, source, checker->diagnostics->sources.all) {
        const Span whole = {(*source)->base, (*source)->base + (uint32_t)(*source)->text.size};
        if (path_has_extension((*source)->path, ".dsi"))
            count_names(checker, &checker->tally, whole);
    }
    return &checker->tally;
}

static uint32_t times_written(const Names *tally, const Name *name) {
    const Name *const counted = names_find(tally, name_bytes(name));
    return counted ? counted->tag : 0;
}

bool excuse_by_spoilt_declaration(Checker *checker) {
    while (checker->spoilt.count)
        if (times_written(program_tally(checker),
                          checker->spoilt.items[--checker->spoilt.count]->name) <= 1)
            return true;
    return false;
}

// Counts the runs of three letters in `name` that the program has nowhere else but in `rival`.
static size_t strangeness(const Names *tally, const Name *name, const Name *rival) {
    size_t strange = 0;
    for (size_t at = 0; at + FRAGMENT <= name->length; at++) {
        bool is_known = false;
        for (size_t i = 0; i < tally->capacity && !is_known; i++) {
            const Name *const other = tally->slots[i];
            is_known = other && find_bytes(other->text, other->length, name->text + at, FRAGMENT) &&
                       (other->tag > 1 || (strcmp(other->text, name->text) != 0 &&
                                           strcmp(other->text, rival->text) != 0));
        }
        strange += !is_known;
    }
    return strange;
}

static Bytes without_number(const Name *name) {
    Bytes text = name_bytes(name);
    while (text.size && is_digit(text.data[text.size - 1]))
        text.size--;
    return text;
}

// `main` needs no use, and `Rly9` beside an unused `Rly1` is one more of a series.
static bool may_be_slip_for(const Name *spelling, const Name *name) {
    const Bytes stem = without_number(spelling);
    const bool is_series = stem.size < spelling->length &&
                           without_number(name).size < name->length &&
                           bytes_equal(stem, without_number(name));
    return !is_series && strcmp(spelling->text, "main") != 0;
}

// Returns the symbol nearest to `name` that is written nowhere but in its declaration. That is
// strong evidence, so short names are padded to the length at which one letter may differ.
static const Symbol *nearest_unused(Checker *checker, const Symbols *symbols, const Names *tally,
                                    const Name *name) {
    Suggestion nearest = {.word = arena_format(checker->arena, "%-3s", name->text)};
    const Symbol *found = NULL;
    EACH (Symbol *const, symbol, *symbols) {
        const Name *const spelling = (*symbol)->declaration->name;
        if ((*symbol)->kind == SYMBOL_BROKEN || times_written(tally, spelling) != 1 ||
            library_at(checker->model, (*symbol)->declaration->span) ||
            !may_be_slip_for(spelling, name))
            continue;
        const char *const padded = arena_format(checker->arena, "%-3s", spelling->text);
        suggestion_offer(&nearest, padded);
        found = nearest.best == padded ? *symbol : found;
    }
    return found;
}

// Two uses outvote one declaration. Between one of each, the odder spelling is taken as the slip.
static bool is_outvoted(Checker *checker, const Symbol *symbol, const Names *tally,
                        const Name *name) {
    const Name *const declared = symbol->declaration->name;
    return times_written(tally, name) > 1 ||
           strangeness(program_tally(checker), declared, name) >
               strangeness(program_tally(checker), name, declared);
}

const Symbol *find_misspelt_declaration(Checker *checker, const Name *name) {
    if (checker->routine) {
        Names own = {.arena = checker->arena};
        count_names(checker, &own, checker->routine->declaration->span);
        const Symbol *const local = nearest_unused(checker, &checker->routine->locals, &own, name);
        if (local)
            return is_outvoted(checker, local, &own, name) ? local : NULL;
    }
    const Names *const tally = program_tally(checker);
    const Symbol *const global = nearest_unused(checker, &checker->model->globals, tally, name);
    return global && is_outvoted(checker, global, tally, name) ? global : NULL;
}

// The parser does not bound a chain of one-line `if`s, so `depth` does.
static const Statement *first_value_returned(const Statement *statement, uint32_t depth) {
    const Statement *found = NULL;
    for (; statement && !found && depth <= NESTING_LIMIT; statement = statement->next) {
        const StatementKind kind = statement->kind;
        if (kind == STATEMENT_RETURN && statement->value)
            found = statement;
        else if (kind == STATEMENT_FOR || kind == STATEMENT_DO)
            found = first_value_returned(statement->body, depth + 1);
        else if (kind == STATEMENT_IF || kind == STATEMENT_SELECT)
            for (const Arm *arm = statement->arms; arm && !found; arm = arm->next)
                found = first_value_returned(arm->body, depth + 1);
    }
    return found;
}

bool report_missing_result(Checker *checker, const Routine *function) {
    EACH (const Routine *const, reported, checker->lacking_results)
        if (*reported == function)
            return true;
    const Declaration *const heading = function->declaration;
    const Statement *const giving = first_value_returned(heading->body, 0);
    if (!giving)
        return false;
    PUSH(checker->arena, checker->lacking_results, function);
    REPORT(checker, TYPE, heading->name_span,
           "`%s` has no result type, but line %u returns a value", heading->name->text,
           sources_line(&checker->diagnostics->sources, giving->span.start))
        ->help =
        arena_format(checker->arena, "declare it as `function int32 %s(...)`", heading->name->text);
    return true;
}
