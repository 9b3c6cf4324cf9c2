// Reading JSON with cJSON. Writing goes through buffer.h, which cannot fail halfway.
#ifndef DSC_JSON_H
#define DSC_JSON_H

#include "dsc/bytes.h"
#include "dsc/error.h"
#include <cJSON.h>

// The tree belongs to `arena`. `name` is what an error calls the text.
const cJSON *json_parse(Arena *arena, const char *name, Bytes text, Error *error);
// Reads a file that holds one object, in any encoding that encoding.h knows.
const cJSON *json_read_object(Arena *arena, const char *path, Error *error);

// These accept a NULL object, so that lookups can be chained.
const cJSON *json_member(const cJSON *object, const char *key);
const char *json_text(const cJSON *object, const char *key, const char *fallback);
int64_t json_integer(const cJSON *object, const char *key, int64_t fallback);
// Fails unless `item` is a whole number that 32 bits hold, signed or not.
bool json_to_integer(const cJSON *item, int64_t *value);

#endif
