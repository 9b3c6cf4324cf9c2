// Finds dsc's libraries by name, recognises copies of them, and outlines what a source declares.
#include "dsc/sema/libraries.h"

const Asset *library_named(const char *name) {
    for (const Asset *library = library_assets; library->name; library++) {
        const size_t stem = strlen(library->name) - strlen(".dsi");
        if (compare_any_case(library->name, name) == 0 ||
            (strlen(name) == stem && compare_start_any_case(library->name, name, stem) == 0))
            return library;
    }
    return NULL;
}

// Every version of every library has this comment. It tells a copy from a user's file that only has
// the same name, such as time.dsi.
const Asset *library_copied_in(const char *path, Bytes text) {
    static const char mark[] = "; dsc: allow-file unused-function";
    const Asset *const library = library_named(path_name(path));
    return library && find_bytes(text.data, text.size, mark, strlen(mark)) ? library : NULL;
}

// Adds the heading that `keyword` starts, if it starts one, and returns the next token to look at.
static Token read_heading(Lexer *lexer, Token keyword, Outline *outline) {
    Token name = lexer_scan(lexer);
    if (keyword.kind == TOKEN_FUNCTION && name.kind == TOKEN_TYPE)
        name = lexer_scan(lexer);
    if (name.kind != TOKEN_NAME ||
        (keyword.kind == TOKEN_OBJECT && keyword.value >= OBJECT_SETCOUNTERS))
        return name;
    const Token next = lexer_scan(lexer);
    if (!name.name->tag) {
        PUSH(outline->words.arena, outline->headings,
             (Heading){name.name, keyword, next.kind == TOKEN_NUMBER ? next.value : 0});
        name.name->tag = (uint32_t)outline->headings.count;
    }
    return next;
}

Outline outline_of(Arena *arena, Bytes text) {
    Outline outline = {.words.arena = arena};
    Names literals = {.arena = arena};
    Lexer lexer = {.names = &outline.words, .literals = &literals, .is_quiet = true};
    const Source source = {.text = text};
    bool is_in_routine = false;
    lexer_start(&lexer, &source);
    for (Token token = lexer_scan(&lexer); token.kind != TOKEN_END;) {
        const TokenKind kind = token.kind;
        const bool opens = kind == TOKEN_THREAD || kind == TOKEN_FUNCTION;
        token = opens || (!is_in_routine && token_starts_declaration(kind))
                    ? read_heading(&lexer, token, &outline)
                    : lexer_scan(&lexer);
        is_in_routine =
            opens || (is_in_routine && kind != TOKEN_ENDTHREAD && kind != TOKEN_ENDFUNCTION);
    }
    return outline;
}

const Heading *outline_find(const Outline *outline, const Name *name) {
    const Name *const word = names_find(&outline->words, name_bytes(name));
    return word && word->tag ? &outline->headings.items[word->tag - 1] : NULL;
}
