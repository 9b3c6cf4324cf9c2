// Parses JSON with cJSON, and copies its tree into an arena.
#include "dsc/os/os.h"
#include <cJSON.h>

static const char *copy_text(Arena *arena, const char *text) {
    return text ? arena_copy(arena, text, strlen(text)) : NULL;
}

static JsonKind kind_of(const cJSON *item) {
    switch (item->type & 0xFF) {
    case cJSON_False: return JSON_FALSE;
    case cJSON_True: return JSON_TRUE;
    case cJSON_Number: return JSON_NUMBER;
    case cJSON_String: return JSON_TEXT;
    case cJSON_Array: return JSON_LIST;
    case cJSON_Object: return JSON_OBJECT;
    default: return JSON_NULL;
    }
}

// cJSON limits nesting, and with it this recursion.
static const Json *copy_siblings(Arena *arena, const cJSON *item) {
    const Json *first = NULL;
    for (const Json **link = &first; item; item = item->next) {
        Json *const copy = NEW(arena, Json);
        *copy = (Json){.kind = kind_of(item),
                       .number = item->valuedouble,
                       .text = copy_text(arena, item->valuestring),
                       .key = copy_text(arena, item->string),
                       .first = copy_siblings(arena, item->child)};
        *link = copy;
        link = &copy->next;
    }
    return first;
}

const Json *os_json_parse(Arena *arena, Bytes text, size_t *stop) {
    const char *const start = text.size ? (const char *)text.data : "";
    const char *end = start;
    cJSON *const parsed = cJSON_ParseWithLengthOpts(start, text.size, &end, false);
    const Json *const tree = copy_siblings(arena, parsed);
    cJSON_Delete(parsed);
    *stop = (size_t)(end - start);
    return tree;
}
