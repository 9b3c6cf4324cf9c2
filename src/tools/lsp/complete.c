// Offers everything that may stand at the cursor. The editor narrows it to what has been typed.
#include "tools/lsp/server.h"

// The protocol's numbers.
typedef enum {
    ITEM_METHOD = 2,
    ITEM_FUNCTION = 3,
    ITEM_VARIABLE = 6,
    ITEM_MODULE = 9,
    ITEM_PROPERTY = 10,
    ITEM_KEYWORD = 14,
    ITEM_CONSTANT = 21,
    ITEM_EVENT = 23
} ItemKind;

static const char keywords[] =
    "and or if then elseif else endif for to next do while until loop select case is endselect "
    "return "
    "threadstart threadsleep threadsuspend thread endthread function endfunction const input int8 "
    "int16 int32 string "
    "eeint8 eeint16 eeint32 eestring flint8 flint16 flint32 flstring digitalport analogport "
    "flexport serialport clientport "
    "UTCport emailport easymail setcounters setpingtimers setkoutputs setdsxinputs html email";

static void offer(Query *query, const char *label, ItemKind kind, const char *detail,
                  const char *documentation) {
    buffer_add_separator(&query->result);
    buffer_format(&query->result, "{\"kind\":%u", kind);
    buffer_add_member(&query->result, "label", label);
    if (detail)
        buffer_add_member(&query->result, "detail", detail);
    if (documentation)
        buffer_add_member(&query->result, "documentation", documentation);
    buffer_add_byte(&query->result, '}');
}

static void offer_members(Query *query, Owner owner) {
    for (const BuiltinInfo *builtin = builtin_table; builtin < builtin_table + BUILTIN_COUNT;
         builtin++)
        if (builtin->owner == owner && builtin->form != FORM_SET)
            offer(query, builtin->name, builtin->form == FORM_CALL ? ITEM_METHOD : ITEM_PROPERTY,
                  builtin_heading(query->arena, builtin), builtin->description);
}

static void offer_settings(Query *query, const char *owner) {
    const char *const prefix = arena_format(query->arena, "%s.", owner);
    for (BindingKey key = KEY_HOSTNAME; setting_name(key); key++)
        if (find_any_case(setting_name(key), prefix) == setting_name(key))
            offer(query, setting_name(key) + strlen(prefix), ITEM_PROPERTY, NULL, NULL);
}

static void offer_globals(Query *query, bool only_threads) {
    static const ItemKind kinds[] = {
        [SYMBOL_CONSTANT] = ITEM_CONSTANT, [SYMBOL_VARIABLE] = ITEM_VARIABLE,
        [SYMBOL_PORT] = ITEM_VARIABLE,     [SYMBOL_OBJECT] = ITEM_MODULE,
        [SYMBOL_FUNCTION] = ITEM_FUNCTION, [SYMBOL_THREAD] = ITEM_EVENT};
    EACH (Symbol *const, each, query->compilation->model.globals) {
        const Symbol *const symbol = *each;
        const bool is_hidden = symbol->name != symbol->declaration->name;
        if (symbol->kind && !is_hidden && (symbol->kind == SYMBOL_THREAD) == only_threads &&
            !bytes_start_with(name_bytes(symbol->name), TEST_THREAD))
            offer(query, symbol->name->text, kinds[symbol->kind],
                  symbol_heading(query->arena, symbol), NULL);
    }
}

static void offer_language(Query *query) {
    for (Bytes rest = bytes_of(keywords); rest.size;
         rest = bytes_after(rest, bytes_find(rest, ' ') + 1))
        offer(query, arena_copy(query->arena, rest.data, bytes_find(rest, ' ')), ITEM_KEYWORD, NULL,
              NULL);
    for (const Predefined *constant = predefined_constants; constant->name; constant++)
        offer(query, constant->name, ITEM_CONSTANT, NULL, NULL);
    for (Owner owner = 0; owner <= OWNER_TEST; owner++)
        if (owner_name(owner))
            offer(query, owner_name(owner), ITEM_MODULE, NULL, NULL);
    offer_members(query, OWNER_NONE);
}

static void offer_after(Query *query, const Words *words, const Token *before) {
    const Token *const heading = routine_heading(words, before);
    if (before->kind == TOKEN_DOT) {
        if (heading && owner_before(query, words, before))
            offer_members(query, owner_before(query, words, before));
        if (!heading && before[-1].kind == TOKEN_NAME)
            offer_settings(query, before[-1].name->text);
        return;
    }
    offer_globals(query, before->kind == TOKEN_THREADSTART);
    if (before->kind == TOKEN_THREADSTART)
        return;
    for (const Token *token = heading; token && token <= before; token++)
        if (declares_name(token))
            offer(query, token->name->text, ITEM_VARIABLE, "local", NULL);
    offer_language(query);
}

static bool is_in_comment_or_text(const Query *query, const Token *last) {
    const Location at = sources_locate(&query->compilation->diagnostics.sources, query->offset);
    const uint32_t from = MAX(last->span.end, query->offset - (uint32_t)at.offset_in_line);
    if ((last->kind == TOKEN_STRING && query->offset < last->span.end) ||
        (last->kind == TOKEN_INVALID && query->offset <= last->span.end))
        return true;
    return from < query->offset && memchr(query->source->text.data + (from - query->source->base),
                                          ';', query->offset - from);
}

bool complete(Query *query) {
    const Words words = words_of(query->arena, query->source);
    const Token *const last = word_before(&words, query->offset);
    const bool is_in_word = last->span.end >= query->offset &&
                            (last->kind == TOKEN_NAME || last->kind > TOKEN_INVALID) &&
                            last > words.tokens.items;
    buffer_add_byte(&query->result, '[');
    if (!is_in_comment_or_text(query, last))
        offer_after(query, &words, last - is_in_word);
    buffer_add_byte(&query->result, ']');
    return true;
}
