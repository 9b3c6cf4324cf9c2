// Values that a user gives for a variable, checked against its type.
#include "dsc/characters.h"
#include "dsc/settings.h"
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

// As in a program, a value may be given signed or as its bits: an int8 takes -128 to 255.
static bool add_number(const VariableInfo *variable, int64_t value, Buffer *bytes, Error *error) {
    const uint32_t width = value_width(variable->type);
    if (value < -(INT64_C(1) << (8 * width - 1)) || value >= INT64_C(1) << 8 * width)
        return FAIL(error, STATUS_PROJECT, "%lld does not fit in %s, which is an int%u",
                    (long long)value, variable->name, 8 * width);
    buffer_add_binary(bytes, width, (uint32_t)value);
    return true;
}

static bool check_count(const VariableInfo *variable, const Buffer *bytes, Error *error) {
    const uint32_t width = value_width(variable->type);
    return (bytes->size && bytes->size <= variable_size(variable)) ||
           FAIL(error, STATUS_PROJECT, "%s holds %u %s, not %zu", variable->name,
                variable_size(variable) / width, variable->rank ? "numbers" : "number",
                bytes->size / width);
}

static bool string_bytes(const VariableInfo *variable, const char *text, Bytes *bytes,
                         Error *error) {
    const size_t length = strlen(text);
    *bytes = (Bytes){(const uint8_t *)text, MIN(length + 1, variable_size(variable))};
    return length <= variable_size(variable) ||
           FAIL(error, STATUS_PROJECT, "%s holds %u bytes of text, not %zu", variable->name,
                variable_size(variable), length);
}

// Reads a number and the spaces after it.
static bool parse_number(const char **text, int64_t *value) {
    const char *const start = *text + strspn(*text, " ");
    const size_t word = strncasecmp(start, "on", 2) == 0    ? 2
                        : strncasecmp(start, "off", 3) == 0 ? 3
                                                            : 0;
    char *end = NULL;
    errno = 0;
    *value =
        word ? word == 2
             : strtoll(start, &end, strncasecmp(start + (*start == '-'), "0x", 2) == 0 ? 16 : 10);
    *text = word ? start + word : end;
    const bool found = *text != start && !errno;
    *text += strspn(*text, " ");
    return found;
}

bool value_from_text(Arena *arena, const VariableInfo *variable, const char *text, Bytes *bytes,
                     Error *error) {
    if (variable->home == HOME_ANALOG ||
        (variable->home == HOME_PORT && variable->address > PORT_FLEX + FLEX_LINES))
        return FAIL(error, STATUS_PROJECT, "%s can only be read", variable->name);
    if (variable->type == VALUE_STRING)
        return string_bytes(variable, text, bytes, error);
    Buffer numbers = {.arena = arena};
    const char *at = text + (*text == '[');
    do {
        int64_t value = 0;
        if (!parse_number(&at, &value) || (*at && *at != ',' && strcmp(at, "]") != 0))
            return FAIL(error, STATUS_PROJECT, "%s takes whole numbers, not \"%s\"", variable->name,
                        text);
        if (!add_number(variable, value, &numbers, error))
            return false;
    } while (*at++ == ',');
    *bytes = buffer_bytes(&numbers);
    return check_count(variable, &numbers, error);
}

bool value_from_json(Arena *arena, const VariableInfo *variable, const cJSON *item, Bytes *bytes,
                     Error *error) {
    if (variable->type == VALUE_STRING)
        return cJSON_IsString(item)
                   ? string_bytes(variable, item->valuestring, bytes, error)
                   : FAIL(error, STATUS_PROJECT, "%s takes text in quotes", variable->name);
    Buffer numbers = {.arena = arena};
    const bool is_list = cJSON_IsArray(item);
    for (const cJSON *number = is_list ? item->child : item; number;
         number = is_list ? number->next : NULL) {
        int64_t value = 0;
        if (!json_to_integer(number, &value) || is_list != (variable->rank > 0))
            return FAIL(error, STATUS_PROJECT, "%s takes %s", variable->name,
                        variable->rank ? "a list of whole numbers"
                                       : "a whole number of up to 32 bits");
        if (!add_number(variable, value, &numbers, error))
            return false;
    }
    *bytes = buffer_bytes(&numbers);
    return check_count(variable, &numbers, error);
}

static bool select_element(const char *indexes, VariableInfo *variable, Error *error) {
    uint32_t flat = 0;
    for (uint32_t i = 0; i < variable->rank; i++) {
        int64_t index = 0;
        if (*indexes++ != (i ? ',' : '[') || !parse_number(&indexes, &index))
            break;
        if (index < 0 || index >= variable->dimensions[i])
            return FAIL(error, STATUS_PROJECT, "index %lld of %s is not from 0 to %u",
                        (long long)index, variable->name, variable->dimensions[i] - 1);
        flat = flat * variable->dimensions[i] + (uint32_t)index;
        if (i + 1 == variable->rank && strcmp(indexes, "]") == 0) {
            variable->address += flat * value_width(variable->type);
            variable->rank = 0;
            return true;
        }
    }
    return FAIL(error, STATUS_PROJECT, "%s takes %u %s, as whole numbers in one pair of brackets",
                variable->name, variable->rank, variable->rank == 1 ? "index" : "indexes");
}

bool variable_select(Arena *arena, const VariableInfos *variables, const char *text,
                     VariableInfo *selected, Error *error) {
    const size_t length = strcspn(text, "[");
    Suggestion nearest = {.word = arena_copy(arena, text, length)};
    const VariableInfo *const found = variable_named(variables, nearest.word);
    if (!found) {
        EACH (const VariableInfo, variable, *variables)
            suggestion_offer(&nearest, variable->name);
        return FAIL(error, STATUS_PROJECT, "the program has no variable or port %s%s", nearest.word,
                    nearest.best ? arena_format(arena, "; did you mean %s?", nearest.best) : "");
    }
    *selected = *found;
    if (!text[length])
        return true;
    if (selected->type == VALUE_STRING)
        selected->type = VALUE_INT8;
    return select_element(text + length, selected, error);
}
