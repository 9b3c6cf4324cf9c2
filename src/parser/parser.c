// Cuts the source into declarations, and keeps what it can of those that do not parse.
#include "parser/parser.h"

typedef struct {
    Parser parser;
    Lexer *lexer;
    Declarations *declarations;
    Token next;
    Tokens returned; // Tokens that were read and given back, the next one last.
} Reader;

static inline void advance(Reader *reader) {
    if (reader->returned.count)
        reader->next = reader->returned.items[--reader->returned.count];
    else
        reader->next = lexer_next(reader->lexer);
}

static inline void take(Reader *reader) {
    PUSH(reader->parser.arena, reader->parser.tokens, reader->next);
    advance(reader);
}

// Keeps the first `count` tokens in hand, and makes the others the next ones to be read.
static void give_back(Reader *reader, size_t count) {
    Tokens *const tokens = &reader->parser.tokens;
    while (tokens->count > count) {
        PUSH(reader->parser.arena, reader->returned, reader->next);
        reader->next = tokens->items[--tokens->count];
    }
}

static bool at_routine_or_end(const Reader *reader) {
    return reader->next.kind >= TOKEN_THREAD;
}

static void take_line(Reader *reader) {
    do
        take(reader);
    while (!reader->next.starts_line && !at_routine_or_end(reader));
    const uint32_t end = reader->parser.tokens.items[reader->parser.tokens.count - 1].span.end;
    PUSH(reader->parser.arena, reader->parser.tokens,
         (Token){.span = {end, end}, .kind = TOKEN_END_OF_LINE, .starts_line = true});
}

// Takes a constant or variable, and anything after it on its line that starts no declaration.
static void take_data(Reader *reader) {
    const size_t first_value = reader->next.kind == TOKEN_CONST ? 2 : 1;
    const Tokens *const tokens = &reader->parser.tokens;
    do
        take(reader);
    while (!token_starts_declaration(reader->next.kind) && reader->next.kind != TOKEN_END &&
           (!reader->next.starts_line || tokens->count <= first_value ||
            !token_ends_operand(tokens->items[tokens->count - 1].kind) ||
            (reader->next.kind != TOKEN_NAME && token_fits_expression(reader->next.kind) &&
             reader->next.kind != TOKEN_INVALID)));
}

// Takes tokens through the next `endthread` or `endfunction`. Fails if a routine starts first.
static bool take_through_routine_end(Reader *reader) {
    for (bool is_first = true;
         reader->next.kind != TOKEN_END && (is_first || !at_routine_or_end(reader));
         is_first = false) {
        const TokenKind kind = reader->next.kind;
        if (kind == TOKEN_OBJECT)
            take_line(reader);
        else
            take(reader);
        if (kind == TOKEN_ENDTHREAD || kind == TOKEN_ENDFUNCTION)
            return true;
    }
    return false;
}

static bool starts_declaration_line(const Token *token, const Token *end) {
    const bool is_setting = token + 3 < end && token[0].kind == TOKEN_NAME &&
                            token[1].kind == TOKEN_DOT && token[3].kind <= TOKEN_STRING &&
                            !token[3].starts_line;
    return token_starts_declaration(token->kind) || is_setting;
}

// Gives back the tokens from `count` on, without the line ends that take_line added.
static void give_back_as_read(Reader *reader, size_t count) {
    Tokens *const tokens = &reader->parser.tokens;
    size_t kept = count;
    for (size_t i = count; i < tokens->count; i++)
        if (tokens->items[i].kind != TOKEN_END_OF_LINE)
            tokens->items[kept++] = tokens->items[i];
    tokens->count = kept;
    give_back(reader, count);
}

// The declarations at the end of a routine that was never closed were meant to follow it.
static void take_routine(Reader *reader) {
    if (take_through_routine_end(reader))
        return;
    const Tokens *const tokens = &reader->parser.tokens;
    size_t count = tokens->count;
    for (size_t i = count; i-- > 1;) {
        if (!tokens->items[i].starts_line || tokens->items[i].kind == TOKEN_END_OF_LINE)
            continue;
        if (!starts_declaration_line(&tokens->items[i], tokens->items + tokens->count))
            break;
        count = i;
    }
    const bool is_split_end = tokens->items[tokens->count - 1].kind == TOKEN_NAME &&
                              !reader->next.starts_line && reader->next.kind != TOKEN_END;
    if (is_split_end)
        take(reader);
    else
        give_back_as_read(reader, count);
}

static void add_declaration(const Reader *reader, Declaration *declaration) {
    PUSH(reader->parser.arena, *reader->declarations, declaration);
}

// Keeps the names on the first line, so that their uses are not reported as a second mistake.
static void keep_doubtful_names(Reader *reader) {
    const Tokens *const tokens = &reader->parser.tokens;
    for (size_t i = 0; i + 1 < tokens->count && (i == 0 || !tokens->items[i].starts_line); i++)
        if (tokens->items[i].kind == TOKEN_NAME)
            add_declaration(reader, tree_declaration(&reader->parser, DECLARE_DOUBTFUL,
                                                     &tokens->items[i], &tokens->items[i], NULL));
}

// An editor still wants to complete the locals of a routine that is half typed.
static void keep_broken_routine(Reader *reader) {
    Parser *const parser = &reader->parser;
    StatementList locals = {0};
    for (const Token *token = parser->tokens.items + 2;
         token + 2 < parser->tokens.items + parser->tokens.count; token++)
        if (token->kind == TOKEN_TYPE && token->starts_line && token[1].kind == TOKEN_NAME)
            APPEND(locals, tree_local(parser, tree_declaration(parser, DECLARE_VARIABLE, token,
                                                               token + 1, NULL)));
    parser->result->is_broken = true;
    parser->result->body = locals.first;
    parser->result->span.end = parser->tokens.items[parser->tokens.count - 1].span.start;
    add_declaration(reader, parser->result);
}

static void add_lookahead(Reader *reader) {
    PUSH(reader->parser.arena, reader->parser.tokens, reader->next);
}

static void parse_tokens(Reader *reader, bool is_routine) {
    Parser *const parser = &reader->parser;
    add_lookahead(reader);
    if (is_routine)
        layout_routine(parser);
    if (!parser->failed)
        grammar_parse(parser);
    if (parser->failed && !parser->is_reported)
        explain_syntax_error(parser);
    if (!parser->failed)
        add_declaration(reader, parser->result);
    else if (is_routine && parser->result)
        keep_broken_routine(reader);
    else
        keep_doubtful_names(reader);
}

// Code that a routine's closer follows has lost its heading, and is all one mistake.
static void skip_floating_code(Reader *reader) {
    const Tokens *const tokens = &reader->parser.tokens;
    size_t count = 1;
    const bool is_headless = take_through_routine_end(reader);
    while (count < tokens->count &&
           (is_headless || !tokens->items[count].starts_line ||
            !starts_declaration_line(&tokens->items[count], tokens->items + tokens->count)))
        count++;
    give_back_as_read(reader, count);
    add_lookahead(reader);
    explain_floating_code(&reader->parser);
    keep_doubtful_names(reader);
}

// A setting is `object.member value`; anything else that starts with a name is a statement.
static bool take_setting(Reader *reader) {
    take_line(reader);
    const Tokens *const tokens = &reader->parser.tokens;
    const TokenKind after = tokens->count > 3 ? tokens->items[3].kind : TOKEN_END;
    if (tokens->items[1].kind == TOKEN_DOT && after != TOKEN_LEFT_PAREN &&
        after != TOKEN_LEFT_BRACKET)
        return true;
    give_back_as_read(reader, 0);
    return false;
}

static void parse_declaration(Reader *reader) {
    const TokenKind first = reader->next.kind;
    const bool is_routine = first == TOKEN_THREAD || first == TOKEN_FUNCTION;
    if (is_routine) {
        take_routine(reader);
    } else if (first == TOKEN_CONST || first == TOKEN_TYPE) {
        take_data(reader);
    } else if (first == TOKEN_OBJECT) {
        take_line(reader);
    } else if (first != TOKEN_NAME || !take_setting(reader)) {
        skip_floating_code(reader);
        return;
    }
    parse_tokens(reader, is_routine);
}

static bool fits_limit(Diagnostics *diagnostics, const Source *source) {
    if (source->base + source->text.size <= SOURCES_LIMIT)
        return true;
    diagnose(diagnostics, DIAG_LIMIT, (Span){source->base, source->base},
             "with this file the sources are larger than the limit of %d MiB", SOURCES_LIMIT >> 20);
    return false;
}

bool parse_source(Lexer *lexer, Declarations *declarations) {
    Diagnostics *const diagnostics = lexer->diagnostics;
    if (!fits_limit(diagnostics, lexer->source))
        return false;
    Reader reader = {.lexer = lexer, .declarations = declarations};
    for (advance(&reader);
         reader.next.kind != TOKEN_END && diagnostics->errors <= DIAGNOSTICS_ERROR_LIMIT;) {
        reader.parser = (Parser){.arena = diagnostics->arena,
                                 .diagnostics = diagnostics,
                                 .source = lexer->source,
                                 .tokens = reader.parser.tokens};
        reader.parser.tokens.count = 0;
        parse_declaration(&reader);
    }
    return true;
}
