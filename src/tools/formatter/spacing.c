// Chooses the spaces between the tokens of a line.
#include "dsc/characters.h"
#include "tools/formatter/layout.h"

uint32_t text_width(Bytes text) {
    uint32_t width = 0;
    for (size_t i = 0; i < text.size; i++)
        width += !utf8_continues(text.data[i]);
    return width;
}

static Bytes text_between(const Page *page, const Token *first, const Token *last) {
    return (Bytes){page->source->text.data + (first->span.start - page->source->base),
                   last->span.end - first->span.start};
}

// In `const Low -1` and `const Area (a * b)` the name is no operand.
static bool is_operand(const Page *page, const Token *token) {
    return token_ends_operand(token->kind) &&
           !(token > page->tokens.items && token[-1].kind == TOKEN_CONST);
}

static bool wants_space(const Page *page, const Token *token) {
    const TokenKind kind = token->kind;
    const Token *const before = token - 1;
    const bool follows_operand = before > page->tokens.items && is_operand(page, before - 1);
    if (kind == TOKEN_COMMA || kind == TOKEN_DOT || kind == TOKEN_RIGHT_PAREN ||
        kind == TOKEN_RIGHT_BRACKET)
        return false;
    if (before->kind == TOKEN_DOT || before->kind == TOKEN_LEFT_PAREN ||
        before->kind == TOKEN_LEFT_BRACKET || before->kind == TOKEN_BANG)
        return false;
    if ((kind == TOKEN_LEFT_PAREN || kind == TOKEN_LEFT_BRACKET) && before->kind == TOKEN_NAME)
        return !is_operand(page, before);
    return follows_operand || (before->kind != TOKEN_MINUS && before->kind != TOKEN_OPERATOR);
}

// The values of an object are told apart by spaces alone, as in `UTCport Clock -3:30 0`.
void space_line(Page *page, Line *line) {
    const Token *const first = page->tokens.items + line->first;
    Buffer code = {.arena = page->arena};
    bool is_object = false;
    for (const Token *token = first; token < first + line->count; token++) {
        if (token->kind == TOKEN_INVALID) {
            line->code = text_between(page, first, first + line->count - 1);
            return;
        }
        if (token > first &&
            (is_object ? token[-1].span.end != token->span.start : wants_space(page, token)))
            buffer_add_byte(&code, ' ');
        is_object |= token->kind == TOKEN_OBJECT;
        if (token->kind == TOKEN_IF)
            page->offsets[token - page->tokens.items] = text_width(buffer_bytes(&code));
        buffer_add_bytes(&code, text_between(page, token, token));
    }
    line->code = buffer_bytes(&code);
}
