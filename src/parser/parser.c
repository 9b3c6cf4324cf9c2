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

// Keeps the first `count` tokens that were taken, and makes the others the next to be read.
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

// C's `const int32 Name` is one mistake, and not two declarations.
static bool is_typed_constant(const Reader *reader) {
    return reader->next.kind == TOKEN_TYPE && !reader->next.starts_line &&
           reader->parser.tokens.count == 1 && reader->parser.tokens.items[0].kind == TOKEN_CONST;
}

// Takes a constant or variable, and anything after it on its line that starts no declaration.
static void take_data(Reader *reader) {
    const size_t first_value = reader->next.kind == TOKEN_CONST ? 2 : 1;
    const Tokens *const tokens = &reader->parser.tokens;
    do
        take(reader);
    while ((!token_starts_declaration(reader->next.kind) || is_typed_constant(reader)) &&
           reader->next.kind != TOKEN_END &&
           (!reader->next.starts_line || tokens->count <= first_value ||
            !token_ends_operand(tokens->items[tokens->count - 1].kind) ||
            (reader->next.kind != TOKEN_NAME && token_fits_expression(reader->next.kind) &&
             reader->next.kind != TOKEN_INVALID)));
}

// Takes tokens through the next `endthread` or `endfunction`. Fails if a routine starts first.
static bool take_through_routine_end(Reader *reader) {
    do {
        const TokenKind kind = reader->next.kind;
        if (kind == TOKEN_OBJECT)
            take_line(reader);
        else
            take(reader);
        if (kind == TOKEN_ENDTHREAD || kind == TOKEN_ENDFUNCTION)
            return true;
    } while (!at_routine_or_end(reader));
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

// Takes a routine. If it is never closed, the declarations at its end are given back, since they
// were meant to follow it.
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

static Declaration *keep_doubtful_name(Reader *reader, const Token *name) {
    Declaration *const doubtful =
        tree_declaration(&reader->parser, DECLARE_DOUBTFUL, name, name, NULL);
    add_declaration(reader, doubtful);
    return doubtful;
}

// Keeps the names on each line that is not indented under the first, so that their uses are not
// reported as a second mistake. The name that a keyword was to declare is marked as broken.
static void keep_doubtful_names(Reader *reader) {
    const Token *const first = reader->parser.tokens.items;
    const Token *const end = first + reader->parser.tokens.count - 1;
    const uint32_t column = layout_column(reader->parser.source, first->span.start);
    const Token *const declared =
        first + 1 + (first->kind == TOKEN_FUNCTION && first[1].kind == TOKEN_TYPE);
    bool is_indented = false;
    for (const Token *token = first; token < end; token++) {
        if (token->starts_line)
            is_indented = layout_column(reader->parser.source, token->span.start) > column;
        if (token->kind == TOKEN_NAME && !is_indented)
            keep_doubtful_name(reader, token)->is_broken =
                token == declared && token_starts_declaration(first->kind);
    }
    if (token_starts_declaration(first->kind) &&
        (declared >= end || declared->kind != TOKEN_NAME)) {
        const Token lost = {
            first->span, {names_intern(reader->lexer->names, bytes_of(""))}, TOKEN_NAME, false};
        keep_doubtful_name(reader, &lost)->is_broken = true;
    }
}

// Keeps a routine that did not parse with only its locals, so that an editor can complete them.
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

// The grammar would take `const int Pin = 5` for a constant named `int`, whose value is a test.
static void refuse_constant_of_c(Parser *parser) {
    enum { EQUALS_AT = 3 };
    const Token *const tokens = parser->tokens.items;
    if (parser->tokens.count > EQUALS_AT + 1 && tokens[0].kind == TOKEN_CONST &&
        tokens[1].kind == TOKEN_NAME && tokens[2].kind == TOKEN_NAME &&
        tokens[EQUALS_AT].kind == TOKEN_EQUALS) {
        parser->at = EQUALS_AT;
        parser->failed = true;
    }
}

static void parse_tokens(Reader *reader, bool is_routine) {
    Parser *const parser = &reader->parser;
    add_lookahead(reader);
    if (is_routine)
        layout_routine(parser);
    else
        refuse_constant_of_c(parser);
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

// Reports and skips code outside any routine. If `endthread` or `endfunction` follows, a routine
// has lost its heading, and all up to there is one mistake. So is all that is indented under the
// first line, as the body of another language's function is.
static void skip_floating_code(Reader *reader) {
    const Tokens *const tokens = &reader->parser.tokens;
    const Source *const source = reader->parser.source;
    size_t count = 1;
    const bool is_headless = take_through_routine_end(reader);
    const uint32_t column = layout_column(source, tokens->items[0].span.start);
    while (count < tokens->count &&
           (is_headless || !tokens->items[count].starts_line ||
            !starts_declaration_line(&tokens->items[count], tokens->items + tokens->count) ||
            layout_column(source, tokens->items[count].span.start) > column))
        count++;
    give_back_as_read(reader, count);
    add_lookahead(reader);
    explain_floating_code(&reader->parser);
    keep_doubtful_names(reader);
}

// Takes a constant or variable, unless it is `int32 Name(...)`, which lacks its `function`.
static bool take_data_unless_heading(Reader *reader) {
    take_data(reader);
    const Tokens *const tokens = &reader->parser.tokens;
    const bool is_heading = tokens->count >= 3 && tokens->items[0].kind == TOKEN_TYPE &&
                            tokens->items[2].kind == TOKEN_LEFT_PAREN &&
                            (tokens->count == 3 ? reader->next.kind == TOKEN_TYPE
                                                : tokens->items[3].kind == TOKEN_RIGHT_PAREN);
    if (is_heading)
        give_back(reader, 0);
    return !is_heading;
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
    bool is_taken = true;
    if (is_routine)
        take_routine(reader);
    else if (first == TOKEN_CONST || first == TOKEN_TYPE)
        is_taken = take_data_unless_heading(reader);
    else if (first == TOKEN_OBJECT)
        take_line(reader);
    else
        is_taken = first == TOKEN_NAME && take_setting(reader);
    if (is_taken)
        parse_tokens(reader, is_routine);
    else
        skip_floating_code(reader);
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
    return reader.next.kind != TOKEN_END || reader.next.value != END_WAS_SKIPPED;
}
