// Looks things up in a tree of JSON.
#include "dsc/base/json.h"

size_t json_count(const Json *list) {
    size_t count = 0;
    JSON_EACH (item, list)
        count++;
    return count;
}

const Json *json_last(const Json *list) {
    JSON_EACH (item, list)
        if (!item->next)
            return item;
    return NULL;
}

const Json *json_member(const Json *object, const char *key) {
    JSON_EACH (item, object)
        if (item->key && strcmp(item->key, key) == 0)
            return item;
    return NULL;
}

const char *json_text(const Json *object, const char *key, const char *fallback) {
    const Json *const item = json_member(object, key);
    return json_is(item, JSON_TEXT) ? item->text : fallback;
}

bool json_to_integer(const Json *item, int64_t *value) {
    if (!json_is(item, JSON_NUMBER) || !(item->number >= INT32_MIN && item->number <= UINT32_MAX))
        return false;
    *value = (int64_t)item->number;
    return (double)*value == item->number;
}

int64_t json_integer(const Json *object, const char *key, int64_t fallback) {
    int64_t value = 0;
    return json_to_integer(json_member(object, key), &value) ? value : fallback;
}
