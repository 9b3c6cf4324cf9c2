// What a name is, for hovering and for the signature of a call.
#include "tools/lsp/server.h"

static const char *type_text(Arena *arena, const Symbol *symbol) {
    VariableInfo variable = {.home = (Home)symbol->declaration->storage,
                             .type = symbol->declaration->type,
                             .rank = symbol->rank};
    memcpy(variable.dimensions, symbol->dimensions, sizeof variable.dimensions);
    return variable_type_text(arena, &variable);
}

static const char *variable_heading(Arena *arena, const Symbol *symbol) {
    const char *const type = type_text(arena, symbol);
    const int length = (int)strcspn(type, "[");
    return arena_format(arena, "%.*s %s%s", length, type, symbol->name->text, type + length);
}

static const char *function_heading(Arena *arena, const Symbol *symbol) {
    Buffer text = {.arena = arena};
    const Routine *const routine = symbol->routine;
    buffer_format(&text, "function %s%s%s(",
                  symbol->declaration->has_result ? type_text(arena, symbol) : "",
                  symbol->declaration->has_result ? " " : "", symbol->name->text);
    for (size_t i = 0; i < routine->parameter_count; i++)
        buffer_format(&text, "%s%s", i ? ", " : "",
                      variable_heading(arena, routine->locals.items[i]));
    buffer_add_byte(&text, ')');
    return buffer_text(&text);
}

const char *symbol_heading(Arena *arena, const Symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_CONSTANT:
        return arena_format(arena, "const %s %d", symbol->name->text, symbol->value);
    case SYMBOL_VARIABLE: return variable_heading(arena, symbol);
    case SYMBOL_FUNCTION: return function_heading(arena, symbol);
    default: return NULL;
    }
}

const char *builtin_heading(Arena *arena, const BuiltinInfo *builtin) {
    return arena_format(arena,
                        builtin->form == FORM_CALL ? "%s(%s)"
                        : *builtin->parameters     ? "%s[%s]"
                                                   : "%s%s",
                        builtin->name, builtin->parameters);
}

static const char *symbol_facts(Arena *arena, const Symbol *symbol) {
    static const char *const homes[] = {"RAM", "EEPROM", "flash"};
    if (symbol->kind == SYMBOL_CONSTANT)
        return arena_format(arena, "0x%X", (uint32_t)symbol->value);
    if (symbol->kind != SYMBOL_VARIABLE)
        return "";
    if (!symbol_is_static(symbol))
        return symbol->storage == STORAGE_REFERENCE ? "A reference to the caller's variable"
                                                    : "Local, on the thread's stack";
    return arena_format(arena, "%u %s of %s, at address %u", symbol->size,
                        symbol->size == 1 ? "byte" : "bytes", homes[symbol->storage],
                        symbol->address);
}

// A port, object or thread is best described by its own line.
static const char *describe_symbol(const Query *query, const Symbol *symbol) {
    const Location at =
        sources_locate(&query->compilation->diagnostics.sources, symbol->declaration->span.start);
    const Bytes line = bytes_after(at.line_text, at.offset_in_line);
    const char *const heading = symbol_heading(query->arena, symbol);
    return arena_format(query->arena, "```dscript\n%s\n```\n%s",
                        heading ? heading : arena_copy(query->arena, line.data, line.size),
                        symbol_facts(query->arena, symbol));
}

static const char *describe_name(const Query *query, const Words *words, const Token *name) {
    const Symbol *const symbol = symbol_of(query, words, name);
    const BuiltinInfo *const builtin = builtin_of(query, words, name);
    if (symbol)
        return describe_symbol(query, symbol);
    if (builtin)
        return arena_format(query->arena, "```dscript\n%s\n```\n%s",
                            builtin_heading(query->arena, builtin), builtin->description);
    const Predefined *const constant = predefined_named(name->name->text);
    return constant ? arena_format(query->arena, "```dscript\nconst %s %d\n```\nPredefined",
                                   constant->name, constant->value)
                    : NULL;
}

bool hover(Query *query) {
    const Words words = words_of(query->arena, query->source);
    const Token *const name = name_at(&words, query->offset);
    const char *const text = name ? describe_name(query, &words, name) : NULL;
    if (!text)
        return true;
    buffer_add_text(&query->result, "{\"contents\":{\"kind\":\"markdown\"");
    buffer_add_member(&query->result, "value", text);
    buffer_add_text(&query->result, "},");
    add_range(&query->result, &query->compilation->diagnostics.sources, name->span);
    buffer_add_byte(&query->result, '}');
    return true;
}

// Finds the name before the innermost open parenthesis, and counts the arguments that are complete.
static const Token *open_call(const Token *token, unsigned *argument) {
    for (int depth = 0; token_fits_expression(token->kind); token--) {
        const bool opens = token->kind == TOKEN_LEFT_PAREN || token->kind == TOKEN_LEFT_BRACKET;
        *argument += !depth && token->kind == TOKEN_COMMA;
        depth += (token->kind == TOKEN_RIGHT_PAREN || token->kind == TOKEN_RIGHT_BRACKET) - opens;
        if (depth >= 0)
            continue;
        if (token->kind == TOKEN_LEFT_PAREN && token[-1].kind == TOKEN_NAME)
            return token - 1;
        *argument = 0;
        depth = 0;
    }
    return NULL;
}

static void add_parameters(Buffer *out, const char *heading) {
    for (const char *at = strchr(heading, '(') + 1; *at && *at != ')';) {
        const char *const end = strstr(at, ", ") ? strstr(at, ", ") : strrchr(at, ')');
        buffer_add_separator(out);
        buffer_format(out, "{\"label\":[%td,%td]}", at - heading, end - heading);
        at = *end == ',' ? end + strlen(", ") : end;
    }
}

bool signature_help(Query *query) {
    const Words words = words_of(query->arena, query->source);
    unsigned argument = 0;
    const Token *const name = open_call(word_before(&words, query->offset), &argument);
    const Symbol *const symbol = name ? symbol_of(query, &words, name) : NULL;
    const BuiltinInfo *const builtin = name && !symbol ? builtin_of(query, &words, name) : NULL;
    if (symbol ? symbol->kind != SYMBOL_FUNCTION : !builtin || builtin->form != FORM_CALL)
        return true;
    const char *const heading =
        symbol ? function_heading(query->arena, symbol) : builtin_heading(query->arena, builtin);
    buffer_format(&query->result,
                  "{\"activeSignature\":0,\"activeParameter\":%u,\"signatures\":[{\"parameters\":[",
                  argument);
    add_parameters(&query->result, heading);
    buffer_add_byte(&query->result, ']');
    buffer_add_member(&query->result, "label", heading);
    if (builtin)
        buffer_add_member(&query->result, "documentation", builtin->description);
    buffer_add_text(&query->result, "}]}");
    return true;
}
