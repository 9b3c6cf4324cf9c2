// A tree of JSON that has been read. Writing goes through buffer.h, which cannot fail halfway.
#ifndef DSC_BASE_JSON_H
#define DSC_BASE_JSON_H

#include "dsc/bytes.h"

typedef enum {
    JSON_NULL,
    JSON_FALSE,
    JSON_TRUE,
    JSON_NUMBER,
    JSON_TEXT,
    JSON_LIST,
    JSON_OBJECT
} JsonKind;

typedef struct Json Json;

// An object keeps its members in order, and keeps both of two that have the same key.
struct Json {
    JsonKind kind;
    double number;
    const char *text;
    const char *key;          // If it is a member of an object.
    const Json *first, *next; // Its first child, and its next sibling.
};

// All of these accept NULL, so that lookups can be chained.
static inline bool json_is(const Json *item, JsonKind kind) {
    return item && item->kind == kind;
}

static inline const Json *json_first(const Json *list) {
    return list ? list->first : NULL;
}

#define JSON_EACH(item, list) for (const Json *item = json_first(list); item; item = item->next)

size_t json_count(const Json *list);
const Json *json_last(const Json *list);
const Json *json_member(const Json *object, const char *key);
const char *json_text(const Json *object, const char *key, const char *fallback);
int64_t json_integer(const Json *object, const char *key, int64_t fallback);
// Fails unless `item` is a whole number that 32 bits hold, signed or not.
bool json_to_integer(const Json *item, int64_t *value);

#endif
