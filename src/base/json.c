#include "dsc/json.h"

#include "dsc/characters.h"
#include "dsc/encoding.h"

static char *copy_text(Arena *arena, const char *text) {
    return text ? arena_copy(arena, text, strlen(text)) : NULL;
}

// cJSON limits nesting, and with it this recursion.
static cJSON *copy_siblings(Arena *arena, const cJSON *item) {
    cJSON *first = NULL;
    for (cJSON **link = &first; item; item = item->next, link = &(*link)->next) {
        *link = NEW(arena, cJSON);
        **link = (cJSON){.type = item->type,
                         .valueint = item->valueint,
                         .valuedouble = item->valuedouble,
                         .string = copy_text(arena, item->string),
                         .valuestring = copy_text(arena, item->valuestring),
                         .child = copy_siblings(arena, item->child)};
    }
    return first;
}

// Names the slips that people make by hand, given where parsing stopped.
static const char *likely_slip(Bytes text, size_t offset) {
    uint8_t before = 0;
    for (size_t i = 0; i < text.size && i <= offset; i++) {
        const uint8_t c = text.data[i];
        if (i + 1 >= offset && before == ',' && is_one_of(c, "]}"))
            return "; the last item takes no comma";
        if (i + 1 >= offset && is_one_of(c, "/#"))
            return "; JSON has no comments";
        before = is_space(c) ? before : c;
    }
    return before ? "" : "; it is empty";
}

static void report_syntax(const char *name, Bytes text, size_t offset, Error *error) {
    unsigned line = 1;
    unsigned column = 1;
    for (size_t i = 0; i < MIN(offset, text.size); i++) {
        column = text.data[i] == '\n' ? 1 : column + !utf8_continues(text.data[i]);
        line += text.data[i] == '\n';
    }
    error_set(error, STATUS_PROJECT, "%s is not valid JSON: see line %u, column %u%s", name, line,
              column, likely_slip(text, offset));
}

const cJSON *json_parse(Arena *arena, const char *name, Bytes text, Error *error) {
    const char *const start = text.size ? (const char *)text.data : "";
    const char *end = start;
    cJSON *const parsed = cJSON_ParseWithLengthOpts(start, text.size, &end, false);
    size_t used = (size_t)(end - start);
    while (parsed && used < text.size && is_space(text.data[used]))
        used++;
    const cJSON *const tree = used == text.size ? copy_siblings(arena, parsed) : NULL;
    cJSON_Delete(parsed);
    if (!tree)
        report_syntax(name, text, used, error);
    return tree;
}

const cJSON *json_read_object(Arena *arena, const char *path, Error *error) {
    Bytes text;
    const cJSON *const tree =
        text_read(arena, path, &text, error) ? json_parse(arena, path, text, error) : NULL;
    if (!tree || cJSON_IsObject(tree))
        return tree;
    error_set(error, STATUS_PROJECT, "%s must hold one JSON object, in braces", path);
    return NULL;
}

const cJSON *json_member(const cJSON *object, const char *key) {
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

const char *json_text(const cJSON *object, const char *key, const char *fallback) {
    const char *const text = cJSON_GetStringValue(json_member(object, key));
    return text ? text : fallback;
}

bool json_to_integer(const cJSON *item, int64_t *value) {
    if (!cJSON_IsNumber(item) ||
        !(item->valuedouble >= INT32_MIN && item->valuedouble <= UINT32_MAX))
        return false;
    *value = (int64_t)item->valuedouble;
    return (double)*value == item->valuedouble;
}

int64_t json_integer(const cJSON *object, const char *key, int64_t fallback) {
    int64_t value = 0;
    return json_to_integer(json_member(object, key), &value) ? value : fallback;
}
