// Splits a document into tokens, and finds what the name at a place in it refers to.
#include "tools/lsp/server.h"

Words words_of(Arena *arena, const Source *source) {
    Words words = {.names.arena = arena};
    Lexer lexer = {.names = &words.names, .literals = &(Names){.arena = arena}, .is_quiet = true};
    lexer_start(&lexer, source);
    PUSH(arena, words.tokens, (Token){.kind = TOKEN_END});
    do
        PUSH(arena, words.tokens, lexer_scan(&lexer));
    while (words.tokens.items[words.tokens.count - 1].kind != TOKEN_END);
    return words;
}

const Token *word_before(const Words *words, uint32_t offset) {
    const Token *token = words->tokens.items;
    while (token[1].kind != TOKEN_END && token[1].span.start < offset)
        token++;
    return token;
}

const Token *name_at(const Words *words, uint32_t offset) {
    const Token *const under = word_before(words, offset + 1);
    const Token *const token = under->kind == TOKEN_NAME ? under : word_before(words, offset);
    return token->kind == TOKEN_NAME && offset <= token->span.end ? token : NULL;
}

const Token *routine_heading(const Words *words, const Token *token) {
    for (; token > words->tokens.items && token->kind != TOKEN_ENDTHREAD &&
           token->kind != TOKEN_ENDFUNCTION;
         token--)
        if (token->kind == TOKEN_THREAD || token->kind == TOKEN_FUNCTION)
            return token;
    return NULL;
}

// The name of a routine, and a client port inside one, belong to the whole program.
bool declares_name(const Token *token) {
    return token->kind == TOKEN_NAME &&
           (token[-1].kind == TOKEN_CONST ||
            (token[-1].kind == TOKEN_TYPE && token[-2].kind != TOKEN_FUNCTION));
}

const Token *local_declaration(const Words *words, const Token *name) {
    for (const Token *token = routine_heading(words, name); token && token <= name; token++)
        if (declares_name(token) && token->name == name->name)
            return token;
    return NULL;
}

const Symbol *global_at(const Model *model, const Name *name, Span span) {
    const Symbol *const own = name ? name->global : NULL;
    if (!own || own->declaration->kind == DECLARE_DOUBTFUL)
        return NULL;
    return own->hidden && library_at(model, span) ? own->hidden : own;
}

const Symbol *symbol_of(const Query *query, const Words *words, const Token *name) {
    const Token *const local = local_declaration(words, name);
    const Name *const global = names_find(&query->compilation->names, name_bytes(name->name));
    if (name[-1].kind == TOKEN_DOT)
        return NULL;
    if (!local)
        return global_at(&query->compilation->model, global, name->span);
    EACH (Routine *const, routine, query->compilation->model.routines)
        EACH (Symbol *const, symbol, (*routine)->locals)
            if ((*symbol)->declaration->name_span.start == local->span.start)
                return *symbol;
    return NULL;
}

Owner owner_before(const Query *query, const Words *words, const Token *dot) {
    if (dot[-1].kind != TOKEN_NAME)
        return OWNER_NONE;
    const Symbol *const symbol = symbol_of(query, words, dot - 1);
    const Token *const local = local_declaration(words, dot - 1);
    if (local && local[-1].kind == TOKEN_TYPE)
        return (local[-1].value & 0xFF) == VALUE_STRING ? OWNER_STRING
               : local[1].kind == TOKEN_LEFT_BRACKET    ? OWNER_ARRAY
                                                        : OWNER_NONE;
    return symbol && symbol_owner(symbol) ? symbol_owner(symbol) : owner_named(dot[-1].name->text);
}

const BuiltinInfo *builtin_of(const Query *query, const Words *words, const Token *name) {
    const bool is_member = name[-1].kind == TOKEN_DOT;
    const Owner owner = is_member ? owner_before(query, words, name - 1) : OWNER_NONE;
    const Builtin id = is_member && !owner ? BUILTIN_COUNT : builtin_named(owner, name->name->text);
    return id < BUILTIN_COUNT ? &builtin_table[id] : NULL;
}
