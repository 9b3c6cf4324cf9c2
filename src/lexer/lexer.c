// Follows `#ifdef`, `#else` and `#endif`, and passes on only the tokens that they leave in.
#include "dsc/lexer/lexer.h"

#include "dsc/characters.h"

enum { TAB_STOP = 4 };

typedef struct {
    Lexer *lexer;
    Span span;
    Bytes rest;
    bool is_reported;
} Directive;

void lexer_start(Lexer *lexer, const Source *source) {
    lexer->source = source;
    lexer->cursor = source->text.data;
    lexer->at_line_start = true;
    lexer->conditionals.count = 0;
}

uint32_t layout_column(const Source *source, uint32_t offset) {
    const uint8_t *const end = source->text.data + (offset - source->base);
    const uint8_t *at = end;
    uint32_t column = 0;
    while (at > source->text.data && at[-1] != '\n')
        at--;
    for (; at < end; at++)
        column =
            *at == '\t' ? column + TAB_STOP - column % TAB_STOP : column + !utf8_continues(*at);
    return column;
}

static Conditional *innermost(const Lexer *lexer) {
    return lexer->conditionals.count ? &lexer->conditionals.items[lexer->conditionals.count - 1]
                                     : NULL;
}

static bool is_skipping(const Lexer *lexer) {
    const Conditional *const conditional = innermost(lexer);
    return conditional && !(conditional->is_taken && conditional->is_within_taken);
}

static void skip_spaces(Directive *directive) {
    for (Bytes *const rest = &directive->rest; rest->size;) {
        const size_t size = is_space(rest->data[0])               ? 1
                            : bytes_start_with(*rest, "\xC2\xA0") ? 2
                                                                  : 0;
        if (!size)
            return;
        *rest = bytes_after(*rest, size);
    }
}

static const char *read_word(Directive *directive) {
    skip_spaces(directive);
    size_t length = 0;
    while (length < directive->rest.size && is_name_character(directive->rest.data[length]))
        length++;
    const char *const word =
        arena_copy(directive->lexer->diagnostics->arena, directive->rest.data, length);
    directive->rest = bytes_after(directive->rest, length);
    skip_spaces(directive);
    return word;
}

static void complain(const Directive *directive, const char *message) {
    if (!directive->is_reported)
        diagnose(directive->lexer->diagnostics, DIAG_DIRECTIVE, directive->span, "%s", message);
}

static bool is_defined(const Lexer *lexer, const char *symbol) {
    EACH (const char *const, defined, *lexer->defines)
        if (compare_any_case(*defined, symbol) == 0)
            return true;
    return false;
}

static void open_conditional(Directive *directive) {
    Lexer *const lexer = directive->lexer;
    Conditional conditional = {.directive = directive->span,
                               .is_within_taken = !is_skipping(lexer)};
    const char *symbol = read_word(directive);
    if (compare_any_case(symbol, "DSC") == 0 && !directive->rest.size)
        conditional.dsc_only_from = directive->span.end;
    conditional.is_taken = is_defined(lexer, symbol);
    while (*symbol && bytes_start_with(directive->rest, "||")) {
        directive->rest = bytes_after(directive->rest, 2);
        symbol = read_word(directive);
        conditional.is_taken |= is_defined(lexer, symbol);
    }
    if ((!*symbol || directive->rest.size) && conditional.is_within_taken)
        complain(directive, "`#ifdef` takes names separated by `||`");
    PUSH(lexer->diagnostics->arena, lexer->conditionals, conditional);
}

// Records the text that an `#ifdef DSC` covers. An outer region replaces those inside it, so the
// list stays sorted and without overlaps.
static void end_dsc_only(const Directive *directive, Conditional *conditional) {
    Diagnostics *const diagnostics = directive->lexer->diagnostics;
    const Span region = {conditional->dsc_only_from, directive->span.start};
    conditional->dsc_only_from = 0;
    if (!region.start)
        return;
    while (diagnostics->dsc_only.count &&
           diagnostics->dsc_only.items[diagnostics->dsc_only.count - 1].start > region.start)
        diagnostics->dsc_only.count--;
    PUSH(diagnostics->arena, diagnostics->dsc_only, region);
}

static void end_branch(const Directive *directive, bool is_else) {
    Conditional *const conditional = innermost(directive->lexer);
    if (!conditional) {
        complain(directive,
                 is_else ? "this `#else` has no `#ifdef`" : "this `#endif` has no `#ifdef`");
        return;
    }
    if (conditional->is_within_taken && is_else && conditional->in_else)
        complain(directive, "this `#ifdef` already has an `#else`");
    else if (conditional->is_within_taken && directive->rest.size)
        complain(directive, "only a comment may follow this directive");
    end_dsc_only(directive, conditional);
    conditional->is_taken = !conditional->is_taken && !conditional->in_else;
    conditional->in_else = true;
    if (!is_else)
        directive->lexer->conditionals.count--;
}

static bool is_word(const char *word, const char *known) {
    return compare_any_case(word, known) == 0;
}

typedef struct {
    const char *word, *meant, *help;
    bool starts_branch;
} Guess;

// What a directive that dScript lacks most likely stands for. `meant` is "" if that is nothing.
static Guess guess_directive(Arena *arena, const char *word) {
    static const char nest[] = "write `#else`, and a second `#ifdef` inside it";
    static const Guess habits[] = {
        {"if", "ifdef", "write `#ifdef NAME`", false},
        {"ifndef", "ifdef", "write `#ifdef NAME`, then `#else`", false},
        {"elif", "", nest, true},
        {"elifdef", "", nest, true},
        {"elseif", "", nest, true},
        {"elseifdef", "", nest, true},
        {"elsif", "", nest, true},
        {"include", "", "list the file in the project's .dsj, or bring in a library with `dsc add`",
         false},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        if (is_word(word, habits[i].word))
            return habits[i];
    Suggestion nearest = {.word = word};
    suggestion_offer(&nearest, "ifdef");
    suggestion_offer(&nearest, "else");
    suggestion_offer(&nearest, "endif");
    if (!nearest.best)
        return (Guess){word, "", "a comment starts with `;`", false};
    return (Guess){word, nearest.best, arena_format(arena, "did you mean `#%s`?", nearest.best),
                   is_word(nearest.best, "else")};
}

// Reports a directive that dScript lacks, and returns the one to obey in its place. That keeps the
// `#endif`, and the names in the branch, from being further errors. Skipped text may hold anything,
// so there only a word that was meant to end the skipping is reported.
static const char *explain_unknown(Directive *directive, const char *word) {
    Diagnostics *const diagnostics = directive->lexer->diagnostics;
    const Guess guess = guess_directive(diagnostics->arena, word);
    if (is_skipping(directive->lexer)) {
        if (guess.starts_branch && innermost(directive->lexer)->is_within_taken)
            diagnose(diagnostics, DIAG_SKIPPED_DIRECTIVE, directive->span,
                     "`#%s` is not a directive, so the lines after it are always left out", word)
                ->help = guess.help;
        return word;
    }
    diagnose(diagnostics, DIAG_DIRECTIVE, directive->span,
             "the only directives are `#ifdef`, `#else` and `#endif`")
        ->help = guess.help;
    directive->is_reported = true;
    return guess.meant;
}

static void obey(Directive *directive, const char *word) {
    if (!is_word(word, "ifdef") && !is_word(word, "else") && !is_word(word, "endif"))
        word = explain_unknown(directive, word);
    if (is_word(word, "else") || is_word(word, "endif"))
        end_branch(directive, is_word(word, "else"));
    else if (is_word(word, "ifdef") || is_word(word, "if") || is_word(word, "ifndef"))
        open_conditional(directive);
}

// The parser explains `#define`, since it can also keep the name from being reported at each use.
static Token pass_on_define(Lexer *lexer, Token token, Bytes text) {
    const char *const start = (const char *)text.data;
    const size_t size = (size_t)(find_any_case(start, "define") - start) + strlen("define");
    lexer->cursor = text.data + size;
    return (Token){{token.span.start, token.span.start + (uint32_t)size},
                   {.value = INVALID_CHARACTER},
                   TOKEN_INVALID,
                   true};
}

static void report_unclosed(Lexer *lexer) {
    EACH (const Conditional, conditional, lexer->conditionals)
        diagnose(lexer->diagnostics, DIAG_UNCLOSED, conditional->directive,
                 "this `#ifdef` has no `#endif`");
    lexer->conditionals.count = 0;
}

Token lexer_follow_directives(Lexer *lexer, Token token) {
    for (; token.kind != TOKEN_END; token = lexer_scan(lexer)) {
        if (token.kind == TOKEN_DIRECTIVE && token.starts_line) {
            const Bytes text = sources_text(&lexer->diagnostics->sources, token.span);
            Directive directive = {lexer, token.span, bytes_after(text, 1), false};
            const char *const word = read_word(&directive);
            if (is_word(word, "define") && !is_skipping(lexer))
                return pass_on_define(lexer, token, text);
            obey(&directive, word);
        } else if (!is_skipping(lexer)) {
            return token.kind == TOKEN_DIRECTIVE
                       ? (Token){token.span, {.value = INVALID_CHARACTER}, TOKEN_INVALID, false}
                       : token;
        }
        lexer->is_quiet = is_skipping(lexer);
    }
    if (is_skipping(lexer))
        token.value = END_WAS_SKIPPED;
    report_unclosed(lexer);
    lexer->is_quiet = false;
    return token;
}
