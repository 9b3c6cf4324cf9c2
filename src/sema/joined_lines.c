// Finds two lines that the grammar read as one statement, because a word between them is missing.
#include "sema/checker.h"

static bool wants_value(TokenKind kind) {
    return (token_fits_expression(kind) && !token_ends_operand(kind)) || kind == TOKEN_TO ||
           kind == TOKEN_WHILE || kind == TOKEN_UNTIL || kind == TOKEN_IF || kind == TOKEN_ELSEIF ||
           kind == TOKEN_SELECT || kind == TOKEN_CASE || kind == TOKEN_THREADSLEEP;
}

static void report_gap(Checker *checker, Token token, const char *side) {
    REPORT(checker, SYNTAX, token.span, "something is missing %s `%s`", side,
           source_of(checker, &(Expr){.span = token.span}));
}

bool report_joined_lines(Checker *checker, uint32_t offset) {
    if (!checker->routine || checker->diagnostics->errors >= DIAGNOSTICS_ERROR_LIMIT)
        return false;
    const uint32_t start = checker->routine->declaration->span.start;
    const Source *const source = sources_find(&checker->diagnostics->sources, start);
    Names names = {.arena = checker->arena};
    Lexer lexer = {.names = &names, .literals = &names, .is_quiet = true};
    lexer_start(&lexer, source);
    lexer.cursor += start - source->base;
    Token last = lexer_scan(&lexer);
    Token first = last;
    for (Token before = last, token = lexer_scan(&lexer);
         token.kind != TOKEN_END && token.span.start <= offset;
         before = token, token = lexer_scan(&lexer)) {
        last = token.starts_line ? before : last;
        first = token.starts_line ? token : first;
    }
    if (first.kind == TOKEN_NAME && wants_value(last.kind))
        report_gap(checker, last, "after");
    else if (first.kind == TOKEN_EQUALS || first.kind == TOKEN_LEFT_BRACKET ||
             first.kind == TOKEN_LEFT_PAREN || first.kind == TOKEN_DOT)
        report_gap(checker, first, "before");
    else
        return false;
    return true;
}
