// Checks what dsc.json chooses for MQTT against the program's variables and ports.
#include "project/publications.h"

#include "dsc/symbols/settings.h"

enum { LEAST_WRITABLE_SCALE = SCALE_ONE / 1000 }; // Home Assistant takes no finer step.

typedef struct {
    Diagnostics *diagnostics;
    const Source *source;
    const Model *model;
    // The entry that is being read.
    const Json *item;
    Span span;
    const Symbol *symbol;
    VariableInfo variable;
} Reader;

// The first place from `from` on where `key` is a key. One that is spelled with escapes is not
// found, and `from` then stands for it.
static Span key_span(const Reader *reader, Span from, const char *key) {
    const char *const text = (const char *)reader->source->text.data;
    const char *const quoted = arena_format(reader->diagnostics->arena, "\"%s\"", key);
    for (const char *at = strstr(text + (from.end - reader->source->base), quoted); at;
         at = strstr(at + 1, quoted)) {
        const char *const after = at + strlen(quoted);
        const uint32_t start = reader->source->base + (uint32_t)(at - text) + 1;
        if (after[strspn(after, " \t\n")] == ':')
            return (Span){start, start + (uint32_t)strlen(key)};
    }
    return from;
}

static bool refuse_name(const Reader *reader, const char *reason) {
    diagnose(reader->diagnostics, DIAG_PROJECT, reader->span, "`%s` %s", reader->item->key, reason);
    return false;
}

static bool refuse_key(const Reader *reader, const char *key, const char *reason) {
    diagnose(reader->diagnostics, DIAG_PROJECT, key_span(reader, reader->span, key),
             "\"%s\" of `%s` %s", key, reader->item->key, reason);
    return false;
}

static const char *hint(const Reader *reader, const Suggestion *nearest) {
    return nearest->best
               ? arena_format(reader->diagnostics->arena, "; did you mean %s?", nearest->best)
               : "";
}

// A program may check a password by itself, and then only the name gives it away.
static bool is_password_or_key(const Model *model, const Symbol *symbol) {
    return holds_secret(model, symbol) ||
           (symbol->type == VALUE_STRING && find_any_case(symbol->name->text, "password"));
}

static bool find_symbol(Reader *reader, const char *name) {
    Suggestion nearest = {.word = name};
    EACH (Symbol *const, symbol, reader->model->globals) {
        if ((*symbol)->kind != SYMBOL_VARIABLE && (*symbol)->kind != SYMBOL_PORT)
            continue;
        reader->symbol = *symbol;
        if (strcmp((*symbol)->name->text, name) == 0)
            return true;
        suggestion_offer(&nearest, (*symbol)->name->text);
    }
    return refuse_name(reader, arena_format(reader->diagnostics->arena,
                                            "is not a variable or port of the program%s",
                                            hint(reader, &nearest)));
}

static bool find_variable(Reader *reader) {
    const char *const text = reader->item->key;
    const size_t length = strcspn(text, "[");
    Error error;
    if (!find_symbol(reader, arena_copy(reader->diagnostics->arena, text, length)))
        return false;
    const Symbol *const symbol = reader->symbol;
    reader->variable =
        (VariableInfo){.name = symbol->name->text, .type = symbol->type, .rank = symbol->rank};
    memcpy(reader->variable.dimensions, symbol->dimensions, sizeof symbol->dimensions);
    if (text[length + strspn(text + length, "[0123456789,]")])
        return refuse_name(reader, "must have plain indexes, as in Name[1,2]");
    if (variable_select_element(text + length, &reader->variable, &error))
        return true;
    diagnose(reader->diagnostics, DIAG_PROJECT, reader->span, "%s", error.message);
    return false;
}

static bool has_known_keys(const Reader *reader) {
    static const char *const keys[] = {"unit", "scale", "min", "max", "writable", "binary"};
    JSON_EACH (member, reader->item) {
        Suggestion nearest = {.word = member->key};
        bool is_known = false;
        for (size_t i = 0; i < COUNT_OF(keys); i++) {
            is_known = is_known || strcmp(keys[i], member->key) == 0;
            suggestion_offer(&nearest, keys[i]);
        }
        if (!is_known && member->key[0] != '$')
            return refuse_key(reader, member->key,
                              arena_format(reader->diagnostics->arena, "is not a setting%s",
                                           hint(reader, &nearest)));
        if (json_member(reader->item, member->key) != member)
            return refuse_key(reader, member->key, "is given twice");
    }
    return true;
}

static bool read_flag(const Reader *reader, const char *key, bool *flag) {
    const Json *const given = json_member(reader->item, key);
    if (given)
        *flag = json_is(given, JSON_TRUE);
    return !given || *flag || json_is(given, JSON_FALSE) ||
           refuse_key(reader, key, "must be true or false, without quotes");
}

static bool lacks(const Reader *reader, const char *key, const char *reason) {
    return !json_member(reader->item, key) || refuse_key(reader, key, reason);
}

static bool lacks_range(const Reader *reader) {
    static const char reason[] = "is only for a number that is \"writable\"";
    return lacks(reader, "min", reason) && lacks(reader, "max", reason);
}

static bool read_limit(const Reader *reader, const char *key, int32_t scale, int32_t *limit) {
    const Json *const given = json_member(reader->item, key);
    const uint32_t width = value_width(reader->variable.type);
    if (!given)
        return refuse_name(reader, "may be written, so it needs \"min\" and \"max\"");
    if (!json_is(given, JSON_NUMBER) || !scaled_to_stored(given->number, scale, limit))
        return refuse_key(reader, key, "must be its scale times a whole number of up to 32 bits");
    return sign_extend((uint32_t)*limit, width) == *limit ||
           refuse_key(reader, key,
                      arena_format(reader->diagnostics->arena,
                                   "is stored as %d, which does not fit in an int%u", *limit,
                                   8 * width));
}

static bool read_range(const Reader *reader, Publication *entry) {
    if (reader->symbol->kind == SYMBOL_PORT)
        return refuse_name(reader, "is a port, which can be written only as on or off");
    if (entry->scale < LEAST_WRITABLE_SCALE)
        return refuse_key(reader, "scale", "must be at least 0.001 if it is \"writable\"");
    return read_limit(reader, "min", entry->scale, &entry->least) &&
           read_limit(reader, "max", entry->scale, &entry->most) &&
           (entry->least < entry->most || refuse_key(reader, "max", "must be more than \"min\""));
}

static bool read_number(const Reader *reader, Publication *entry) {
    const Json *const scale = json_member(reader->item, "scale");
    entry->unit = json_text(reader->item, "unit", NULL);
    if (!entry->unit && !lacks(reader, "unit", "must be text in quotes"))
        return false;
    if (scale &&
        !(json_is(scale, JSON_NUMBER) && scaled_to_stored(scale->number, 1, &entry->scale) &&
          entry->scale > 0 && entry->scale <= SCALE_LIMIT))
        return refuse_key(reader, "scale",
                          "must be a number from 0.000001 to 1000, with at most six decimals");
    return entry->is_writable ? read_range(reader, entry) : lacks_range(reader);
}

static bool read_settings(const Reader *reader, Publication *entry) {
    static const char not_number[] = "is only for a number, not for text or on and off";
    const Symbol *const symbol = reader->symbol;
    const bool is_port = symbol->kind == SYMBOL_PORT;
    const bool is_digital = is_port && !symbol->is_analog && symbol->value <= PORT_LAST;
    const bool is_text = reader->variable.type == VALUE_STRING;
    entry->is_writable =
        is_digital && symbol->value >= 1 && symbol->value <= reader->model->board->relays;
    if (!has_known_keys(reader) || !read_flag(reader, "writable", &entry->is_writable))
        return false;
    entry->is_binary = is_digital || (is_port && entry->is_writable);
    if (!read_flag(reader, "binary", &entry->is_binary))
        return false;
    if (entry->is_writable && symbol->is_read_only)
        return refuse_name(reader, "can only be read");
    if (is_text && entry->is_binary)
        return refuse_key(reader, "binary", "is not for text");
    if (!is_text && !entry->is_binary)
        return read_number(reader, entry);
    return lacks(reader, "unit", not_number) && lacks(reader, "scale", not_number) &&
           lacks_range(reader);
}

static bool read_entry(Reader *reader, Publication *entry) {
    const Json *const item = reader->item;
    *entry = (Publication){
        .name = item->key, .scale = SCALE_ONE, .is_hidden = json_is(item, JSON_FALSE)};
    if (!find_variable(reader))
        return false;
    if (entry->is_hidden)
        return true;
    if (!json_is(item, JSON_OBJECT) && !json_is(item, JSON_TRUE))
        return refuse_name(reader, "must be true, false or an object such as {\"unit\": \"V\"}");
    if (is_password_or_key(reader->model, reader->symbol))
        return refuse_name(reader, "is a password or key, and those are never published");
    if (reader->symbol->kind == SYMBOL_PORT && reader->symbol->value == PORT_FORGET_CHANGES)
        return refuse_name(reader, "is port 0, which has no value");
    if (reader->variable.rank && reader->variable.type != VALUE_STRING)
        return refuse_name(reader, "is an array; name each element, as in Name[0]");
    return read_settings(reader, entry);
}

Publications publications_read(const Project *project, const Model *model,
                               Diagnostics *diagnostics) {
    Publications all = {0};
    if (!project->mqtt)
        return all;
    Reader reader = {.diagnostics = diagnostics, .source = project->settings, .model = model};
    reader.span = key_span(&reader, project_span(reader.source, ""), "mqtt");
    if (!json_is(project->mqtt, JSON_OBJECT)) {
        diagnose(diagnostics, DIAG_PROJECT, reader.span,
                 "\"mqtt\" must be an object such as {\"Name\": {\"unit\": \"V\"}}");
        return all;
    }
    JSON_EACH (item, project->mqtt) {
        Publication entry;
        reader.item = item;
        reader.span = key_span(&reader, reader.span, item->key);
        if (item->key[0] == '$')
            continue;
        if (json_member(project->mqtt, item->key) != item)
            refuse_name(&reader, "is listed twice");
        else if (read_entry(&reader, &entry))
            PUSH(diagnostics->arena, all, entry);
    }
    return all;
}
