// Checks that formatting has not changed what a source means.
//
// Meaning depends on the tokens, on which of them start lines, and on what layout decides for each
// `if`. The last can differ between `#ifdef` variants, so the first 32 symbols of the file are
// tried: each alone, each beside DSC, and all together.
#include "tools/formatter/meaning.h"
#include "dsc/characters.h"
#include "dsc/checksum.h"
#include "dsc/parser/syntax.h"

enum { VARIANT_LIMIT = 32 };

static uint32_t add_layout(uint32_t sum, const Source *source, const Tokens *tokens, size_t at) {
    const Token *const token = &tokens->items[at];
    size_t after = 0;
    const uint8_t facts[] = {
        token->kind, token->starts_line,
        (uint8_t)(token->kind == TOKEN_IF ? layout_if_form(source, tokens, at, &after) : 0)};
    return checksum_crc(checksum_crc(sum, (Bytes){facts, sizeof facts}),
                        (Bytes){source->text.data + (token->span.start - source->base),
                                token->span.end - token->span.start});
}

static uint32_t fingerprint(const Arena *parent, Bytes text, const Strings *defines) {
    Arena arena = arena_like(parent);
    Diagnostics ignored = diagnostics_new(&arena);
    Lexer lexer = {.diagnostics = &ignored,
                   .names = &(Names){.arena = &arena},
                   .literals = &(Names){.arena = &arena},
                   .defines = defines};
    Tokens tokens = {0};
    uint32_t sum = 0;
    lexer_start(&lexer, sources_add(&ignored.sources, "", "", text));
    do
        PUSH(&arena, tokens, lexer_next(&lexer));
    while (tokens.items[tokens.count - 1].kind != TOKEN_END);
    for (size_t at = 0; at + 1 < tokens.count; at++)
        sum = add_layout(sum, lexer.source, &tokens, at);
    arena_free(&arena);
    return sum;
}

static Strings symbols_in(Arena *arena, Bytes text) {
    Names seen = {.arena = arena};
    Strings symbols = {0};
    for (const char *at = find_any_case((const char *)text.data, "ifdef");
         at && symbols.count < VARIANT_LIMIT; at = find_any_case(at, "ifdef")) {
        for (at += strlen("ifdef"); is_name_character(*(at += strspn(at, " \t|")));) {
            const char *const start = at;
            while (is_name_character(*at))
                at++;
            Name *const name =
                names_intern(&seen, (Bytes){(const uint8_t *)start, (size_t)(at - start)});
            if (!name->tag++ && symbols.count < VARIANT_LIMIT)
                PUSH(arena, symbols, name->text);
        }
    }
    return symbols;
}

static bool is_same_with(const Arena *arena, Bytes before, Bytes after, const Strings *defines) {
    return fingerprint(arena, before, defines) == fingerprint(arena, after, defines);
}

bool means_the_same(const Arena *arena, Bytes before, Bytes after, const Strings *defines) {
    Arena scratch = arena_like(arena);
    const Strings symbols = symbols_in(&scratch, before);
    const bool names_dsc = find_any_case((const char *)before.data, "DSC");
    bool is_same = is_same_with(arena, before, after, defines) &&
                   (symbols.count < 2 || is_same_with(arena, before, after, &symbols));
    EACH (const char *const, symbol, symbols) {
        const char *pair[] = {*symbol, "DSC"};
        is_same = is_same && is_same_with(arena, before, after, &(Strings){pair, 1, 1}) &&
                  (!names_dsc || is_same_with(arena, before, after, &(Strings){pair, 2, 2}));
    }
    arena_free(&scratch);
    return is_same;
}
