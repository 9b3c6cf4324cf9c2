// Finds the block or bracket that a syntax error comes from, so that it is reported where it opens.
#include "parser/parser.h"

typedef struct {
    TokenKind opener, closer;
    const char *opening, *closing;
} BlockKind;

static const BlockKind block_kinds[] = {
    {TOKEN_IF_BLOCK, TOKEN_ENDIF, "if", "endif"},
    {TOKEN_FOR, TOKEN_NEXT, "for", "next"},
    {TOKEN_DO, TOKEN_LOOP, "do", "loop"},
    {TOKEN_SELECT, TOKEN_ENDSELECT, "select", "endselect"},
    {TOKEN_THREAD, TOKEN_ENDTHREAD, "thread", "endthread"},
    {TOKEN_FUNCTION, TOKEN_ENDFUNCTION, "function", "endfunction"},
};

typedef struct {
    const Token *token;
    uint32_t indent; // Of its line.
} Opener;

typedef struct {
    VECTOR(Opener) open;
    Opener misaligned; // The first block that was closed from a line indented less than its own.
} Nesting;

static const BlockKind *block_kind(TokenKind kind) {
    if (kind == TOKEN_ELSE || kind == TOKEN_ELSEIF)
        kind = TOKEN_ENDIF;
    if (kind == TOKEN_CASE)
        kind = TOKEN_ENDSELECT;
    for (size_t i = 0; i < COUNT_OF(block_kinds); i++)
        if (block_kinds[i].opener == kind || block_kinds[i].closer == kind)
            return &block_kinds[i];
    return NULL;
}

bool explain_unclosed_bracket(Parser *parser, const Token *refused) {
    const Token *const tokens = parser->tokens.items;
    const bool mismatched =
        refused->kind == TOKEN_RIGHT_PAREN || refused->kind == TOKEN_RIGHT_BRACKET;
    if (refused == tokens || !token_ends_operand(refused[-1].kind))
        return false;
    if (!mismatched && !refused->starts_line && token_fits_expression(refused->kind) &&
        refused->kind != TOKEN_EQUALS)
        return false;
    int depth = 0;
    for (const Token *token = refused; token-- > tokens;) {
        depth += token->kind == TOKEN_RIGHT_PAREN || token->kind == TOKEN_RIGHT_BRACKET;
        if ((token->kind == TOKEN_LEFT_PAREN || token->kind == TOKEN_LEFT_BRACKET) &&
            depth-- == 0) {
            const char *const pair = token->kind == TOKEN_LEFT_PAREN ? "()" : "[]";
            diagnose(parser->diagnostics, DIAG_UNCLOSED, token->span, "this `%c` has no `%c`",
                     pair[0], pair[1]);
            return true;
        }
    }
    return false;
}

static Nesting nesting_before(Parser *parser, const Token *end) {
    Nesting nesting = {0};
    uint32_t indent = 0;
    for (const Token *token = parser->tokens.items; token < end; token++) {
        if (token->starts_line)
            indent = layout_column(parser->source, token->span.start);
        const BlockKind *const kind = block_kind(token->kind);
        if (kind && token->kind == kind->opener)
            PUSH(parser->arena, nesting.open, (Opener){token, indent});
        if (!kind || token->kind != kind->closer || !nesting.open.count)
            continue;
        const Opener closed = nesting.open.items[--nesting.open.count];
        const Opener *const outer =
            nesting.open.count ? &nesting.open.items[nesting.open.count - 1] : NULL;
        if (!nesting.misaligned.token && indent < closed.indent && outer &&
            outer->indent == indent && outer->token->kind == closed.token->kind)
            nesting.misaligned = closed;
    }
    return nesting;
}

static bool continues(const Token *closer, const Token *opener) {
    if (closer->kind == TOKEN_ELSE && opener->kind == TOKEN_SELECT)
        return true;
    if (closer->kind == TOKEN_ENDTHREAD || closer->kind == TOKEN_ENDFUNCTION)
        return opener->kind >= TOKEN_THREAD;
    return block_kind(closer->kind) == block_kind(opener->kind);
}

// `else if` opens a second block, which takes the `endif` that was meant for the first.
static bool explain_else_if(Parser *parser, const Token *opener, const Token *refused) {
    for (const Token *token = opener; token + 1 < refused; token++) {
        if (token->kind != TOKEN_ELSE || token[1].starts_line ||
            (token[1].kind != TOKEN_IF_BLOCK &&
             (token[1].kind != TOKEN_IF || refused->kind > TOKEN_ELSE)))
            continue;
        Diagnostic *const error =
            diagnose(parser->diagnostics, DIAG_SYNTAX, span_between(token->span, token[1].span),
                     "`elseif` is one word");
        error->help = "`else if` starts a new `if`, which needs an `endif` of its own";
        error->replacement = "elseif";
        return true;
    }
    return false;
}

// Basic's `if a then b = 1` needs no `endif`.
static bool is_one_line_if(const Token *opener, const Token *end) {
    for (const Token *token = opener + 1; token < end && !token->starts_line; token++)
        if (token->kind == TOKEN_THEN)
            return opener->kind == TOKEN_IF_BLOCK && !token[1].starts_line;
    return false;
}

bool explain_unbalanced_block(Parser *parser) {
    const Token *const refused = &parser->tokens.items[parser->at];
    const bool at_end = parser->at + 1 == parser->tokens.count;
    if (!at_end && !token_closes_block(refused->kind))
        return false;
    const Nesting nesting = nesting_before(parser, refused);
    if (!nesting.open.count)
        return false;
    const Token *culprit = nesting.open.items[nesting.open.count - 1].token;
    if (culprit->kind == TOKEN_IF_BLOCK && explain_else_if(parser, culprit, refused))
        return true;
    if (!at_end && continues(refused, culprit))
        return false;
    bool closes_outer = at_end;
    EACH (const Opener, opener, nesting.open)
        closes_outer |= !at_end && continues(refused, opener->token);
    if (!closes_outer) {
        diagnose(parser->diagnostics, DIAG_SYNTAX, refused->span, "this `%s` has no `%s`",
                 token_text(parser, refused), block_kind(refused->kind)->opening)
            ->help = block_kind(refused->kind)->opener == TOKEN_IF_BLOCK
                         ? "an `if` needs `then` to have more than one branch"
                         : NULL;
        return true;
    }
    // An inner block that lacks its closing word takes the outer block's. Only the indentation
    // shows which of the two is really unclosed.
    if (nesting.misaligned.token > culprit && nesting.misaligned.token->kind == culprit->kind)
        culprit = nesting.misaligned.token;
    const BlockKind *const kind = block_kind(culprit->kind);
    diagnose(parser->diagnostics, DIAG_UNCLOSED, culprit->span, "this `%s` has no `%s`",
             kind->opening, kind->closing)
        ->help = is_one_line_if(culprit, refused)
                     ? "`then` always opens a block; leave it out to govern just one statement"
                     : NULL;
    return true;
}
