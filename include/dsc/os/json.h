// Reads JSON, and says where it is wrong.
#ifndef DSC_OS_JSON_H
#define DSC_OS_JSON_H

#include "dsc/base/error.h"
#include "dsc/base/json.h"

// The tree belongs to `arena`. `name` is what an error calls the text.
const Json *json_parse(Arena *arena, const char *name, Bytes text, Error *error);
const Json *json_parse_object(Arena *arena, const char *name, Bytes text, Error *error);
// Reads a file that holds one object, in any encoding that encoding.h knows.
const Json *json_read_object(Arena *arena, const char *path, Error *error);

#endif
