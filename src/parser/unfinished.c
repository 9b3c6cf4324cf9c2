// Finds a line that stops in the middle of a statement. Line ends mean nothing to the grammar, so
// it reads on, and refuses something innocent on the next line.
#include "parser/parser.h"

// Parses the tokens again with another in the place of the one at `at`.
static bool accepts(const Parser *parser, size_t at, TokenKind kind) {
    Token *const token = &parser->tokens.items[at];
    const Token original = *token;
    Diagnostics unheard = {.arena = parser->arena, .sources = parser->diagnostics->sources};
    Parser trial = {.arena = parser->arena,
                    .diagnostics = &unheard,
                    .source = parser->source,
                    .tokens = parser->tokens};
    trial.tokens.count = at + 2;
    token->kind = (uint8_t)kind;
    grammar_parse(&trial);
    *token = original;
    return !trial.failed || trial.at > at;
}

// Only after a whole statement can a block end.
static bool ends_statement_before(const Parser *parser, size_t at) {
    for (TokenKind closer = TOKEN_ENDIF; closer <= TOKEN_ENDTHREAD; closer++)
        if (accepts(parser, at, closer))
            return true;
    return false;
}

static const Token *line_start(const Parser *parser, const Token *token) {
    while (token > parser->tokens.items && !token->starts_line)
        token--;
    return token;
}

const Token *unfinished_line_end(const Parser *parser) {
    const Token *const refused = &parser->tokens.items[parser->at];
    const Token *const first = line_start(parser, refused);
    if (first == parser->tokens.items || first[-1].kind == TOKEN_END_OF_LINE)
        return NULL;
    // A statement that is meant to go on is indented further, and holds no assignment.
    const bool goes_on = layout_column(parser->source, first->span.start) >
                         layout_column(parser->source, line_start(parser, first - 1)->span.start);
    const bool assigns = refused->kind == TOKEN_EQUALS || refused->kind == TOKEN_COMPOUND;
    if (goes_on && refused != first && !assigns)
        return NULL;
    if (parser->tokens.items[0].kind < TOKEN_THREAD)
        return token_ends_operand(first[-1].kind) ? NULL : first - 1;
    return ends_statement_before(parser, (size_t)(first - parser->tokens.items)) ? NULL : first - 1;
}
