// Applies the rules of dScript that depend on lines and indentation, and drops a surplus `endif`,
// as the vendor's IDE does.
#include "dsc/arithmetic.h"
#include "parser/parser.h"

// The index of the first token after the expression that starts at `start`.
static size_t expression_end(const Tokens *tokens, size_t start) {
    size_t at = start;
    for (int depth = 0; at + 1 < tokens->count && token_fits_expression(tokens->items[at].kind);
         at++) {
        const TokenKind kind = tokens->items[at].kind;
        if (kind == TOKEN_NAME && depth <= 0 && at > start &&
            token_ends_operand(tokens->items[at - 1].kind))
            break;
        depth += (kind == TOKEN_LEFT_PAREN || kind == TOKEN_LEFT_BRACKET) -
                 (kind == TOKEN_RIGHT_PAREN || kind == TOKEN_RIGHT_BRACKET);
    }
    return at;
}

// Whether the next line that is indented no deeper than the `if` is an `endif`, `else` or `elseif`
// right under it.
static bool lines_up_as_block(const Source *source, const Tokens *tokens, const Token *keyword,
                              const Token *token) {
    const uint32_t column = layout_column(source, keyword->span.start);
    for (; token < tokens->items + tokens->count - 1 && token->kind < TOKEN_THREAD; token++) {
        const uint32_t other =
            token->starts_line ? layout_column(source, token->span.start) : UINT32_MAX;
        if (other <= column)
            return other == column && (token->kind == TOKEN_ENDIF || token->kind == TOKEN_ELSE ||
                                       token->kind == TOKEN_ELSEIF);
    }
    return false;
}

IfForm layout_if_form(const Source *source, const Tokens *tokens, size_t at, size_t *after) {
    *after = expression_end(tokens, at + 1);
    const Token *const next = &tokens->items[*after];
    if (next->kind == TOKEN_THEN)
        return IF_WITH_THEN;
    if (!next->starts_line || *after == at + 1)
        return IF_ON_ONE_LINE;
    return lines_up_as_block(source, tokens, &tokens->items[at], next) ? IF_BLOCK_BY_LAYOUT
                                                                       : IF_SINGLE_BY_LAYOUT;
}

// Whether the `if` at `at` is part of `end if`, or has a bad token that may hide its `then`. Either
// gets an error, beside which a warning about its layout would mislead.
static bool is_misread(const Token *tokens, size_t at, size_t after) {
    for (size_t i = at; i < after; i++)
        if (tokens[i].kind == TOKEN_INVALID)
            return true;
    return at && !tokens[at].starts_line && tokens[at + 1].starts_line &&
           tokens[at - 1].kind == TOKEN_NAME &&
           compare_any_case(tokens[at - 1].name->text, "end") == 0;
}

static void classify_if(Parser *parser, size_t at) {
    Token *const keyword = &parser->tokens.items[at];
    size_t after = 0;
    const IfForm form = layout_if_form(parser->source, &parser->tokens, at, &after);
    const bool is_block = form == IF_WITH_THEN || form == IF_BLOCK_BY_LAYOUT;
    if (is_block)
        keyword->kind = TOKEN_IF_BLOCK;
    if (form < IF_BLOCK_BY_LAYOUT || is_misread(parser->tokens.items, at, after))
        return;
    diagnose(parser->diagnostics, DIAG_IF_LAYOUT, keyword->span,
             "this `if` has no `then`, so its indentation makes it govern %s",
             is_block ? "a block" : "only the next statement")
        ->help = is_block ? "add `then` after the condition"
                          : "put the statement on the same line, or use `then` and `endif`";
}

static bool starts_value(const Token *token) {
    const TokenKind kind = token->kind;
    return !token->starts_line && token_fits_expression(kind);
}

// In a thread's heading, `input`, `!input` and `^input` become one token that holds the Trigger.
static void classify_input(const Tokens *tokens) {
    enum { TRIGGER_AT = 3 };
    if (tokens->count < TRIGGER_AT + 4 || tokens->items[0].kind != TOKEN_THREAD)
        return;
    Token *const first = &tokens->items[TRIGGER_AT];
    const bool is_change = first->kind == TOKEN_OPERATOR && first->value == OPERATOR_XOR;
    Token *const word = first + (is_change || first->kind == TOKEN_BANG);
    if (word->kind != TOKEN_NAME || compare_any_case(word->name->text, "input") != 0)
        return;
    if (word == first && (word[1].kind == TOKEN_RIGHT_PAREN || word[1].kind == TOKEN_COMMA))
        return;
    word->value = word == first ? TRIGGER_ACTIVE : is_change ? TRIGGER_CHANGE : TRIGGER_INACTIVE;
    first->kind = TOKEN_DROPPED;
    word->kind = TOKEN_INPUT;
}

// Drops up to `surplus` of the `endif`s that stand where the innermost open block is not an `if`.
static void drop_surplus_endifs(Parser *parser, size_t surplus) {
    VECTOR(uint8_t) open = {0};
    EACH (Token, token, parser->tokens) {
        if (token->kind >= TOKEN_IF_BLOCK && token->kind <= TOKEN_SELECT) {
            PUSH(parser->arena, open, token->kind);
        } else if (token->kind == TOKEN_ENDIF && surplus &&
                   (!open.count || open.items[open.count - 1] != TOKEN_IF_BLOCK)) {
            diagnose(parser->diagnostics, DIAG_SLIP, token->span,
                     "this `endif` has no `if` to close")
                ->replacement = "";
            token->kind = TOKEN_DROPPED;
            surplus--;
        } else if (token->kind >= TOKEN_ENDIF && token->kind <= TOKEN_ENDSELECT && open.count) {
            open.count--;
        }
    }
}

void layout_routine(Parser *parser) {
    size_t ifs = 0;
    size_t endifs = 0;
    int depth = 0;
    classify_input(&parser->tokens);
    for (parser->at = 0; parser->at + 1 < parser->tokens.count && !parser->failed; parser->at++) {
        Token *const token = &parser->tokens.items[parser->at];
        if (token->kind < TOKEN_IF)
            continue;
        if (token->kind == TOKEN_IF)
            classify_if(parser, parser->at);
        if (token->kind == TOKEN_RETURN && starts_value(token + 1))
            token->kind = TOKEN_RETURN_VALUE;
        ifs += token->kind == TOKEN_IF_BLOCK;
        endifs += token->kind == TOKEN_ENDIF;
        depth += (token->kind >= TOKEN_IF_BLOCK && token->kind <= TOKEN_SELECT) -
                 (token->kind >= TOKEN_ENDIF && token->kind <= TOKEN_ENDSELECT);
        if (depth > NESTING_LIMIT)
            parser_report_too_deep(parser);
    }
    if (endifs > ifs && !parser->failed)
        drop_surplus_endifs(parser, endifs - ifs);
}
