// Reads the names and values that a user gives for variables, and checks them against their types.
#include "dsc/characters.h"
#include "dsc/symbols/settings.h"
#include <stdlib.h>

typedef struct {
    const VariableInfo *variable;
    Buffer bytes;
    const char *warning;
} Numbers;

// As in a program, a value may be given signed or as its bits: an int8 takes -128 to 255. Only
// hexadecimal is taken to mean bits without a warning.
static bool add_number(Numbers *numbers, int64_t value, bool is_hexadecimal, Error *error) {
    const char *const name = numbers->variable->name;
    const uint32_t width = value_width(numbers->variable->type);
    if (value < -(INT64_C(1) << (8 * width - 1)) || value >= INT64_C(1) << 8 * width)
        return FAIL(error, STATUS_PROJECT, "%lld does not fit in %s, which is an int%u",
                    (long long)value, name, 8 * width);
    const int32_t stored = sign_extend((uint32_t)value, width);
    if (stored != value && !is_hexadecimal && !numbers->warning)
        numbers->warning =
            arena_format(numbers->bytes.arena, "%s is an int%u, so the program reads %lld as %d",
                         name, 8 * width, (long long)value, stored);
    buffer_add_binary(&numbers->bytes, width, (uint32_t)value);
    return true;
}

static bool finish_numbers(const Numbers *numbers, GivenValue *value, Error *error) {
    const VariableInfo *const variable = numbers->variable;
    const uint32_t width = value_width(variable->type);
    *value = (GivenValue){buffer_bytes(&numbers->bytes), numbers->warning};
    return (value->bytes.size && value->bytes.size <= variable_size(variable)) ||
           FAIL(error, STATUS_PROJECT, "%s holds %u %s, not %zu", variable->name,
                variable_size(variable) / width, variable->rank ? "numbers" : "number",
                value->bytes.size / width);
}

// A saved string is filled with zeros, so that no backup holds the end of a longer text.
static bool string_value(Arena *arena, const VariableInfo *variable, const char *text,
                         GivenValue *value, Error *error) {
    const size_t length = strlen(text);
    const size_t room = variable_size(variable);
    if (length > room)
        return FAIL(error, STATUS_PROJECT, "%s holds %zu bytes of text, not %zu", variable->name,
                    room, length);
    uint8_t *const bytes = NEW_ARRAY(arena, uint8_t, room + 1);
    memcpy(bytes, text, length + 1);
    *value =
        (GivenValue){{bytes, variable_is_saved(variable) ? room : MIN(length + 1, room)}, NULL};
    return true;
}

// Reads a number and the spaces after it.
static bool parse_number(const char **text, int64_t *value) {
    const char *const start = *text + strspn(*text, " ");
    const size_t word = compare_start_any_case(start, "on", 2) == 0    ? 2
                        : compare_start_any_case(start, "off", 3) == 0 ? 3
                                                                       : 0;
    char *end = NULL;
    *value = word
                 ? word == 2
                 : strtoll(start, &end,
                           compare_start_any_case(start + (*start == '-'), "0x", 2) == 0 ? 16 : 10);
    *text = word ? start + word : end;
    const bool found = *text != start && *value != INT64_MIN && *value != INT64_MAX;
    *text += strspn(*text, " ");
    return found;
}

bool value_parse(Arena *arena, const VariableInfo *variable, const char *text, GivenValue *value,
                 Error *error) {
    if (variable->type == VALUE_STRING)
        return string_value(arena, variable, text, value, error);
    Numbers numbers = {variable, {.arena = arena}, NULL};
    const char *at = text + (*text == '[');
    do {
        const bool is_hexadecimal = strcspn(at, "xX") < strcspn(at, ",");
        int64_t number = 0;
        if (!parse_number(&at, &number) || (*at && *at != ',' && strcmp(at, "]") != 0))
            return FAIL(error, STATUS_PROJECT, "%s takes whole numbers, not \"%s\"", variable->name,
                        text);
        if (!add_number(&numbers, number, is_hexadecimal, error))
            return false;
    } while (*at++ == ',');
    return finish_numbers(&numbers, value, error);
}

bool value_from_text(Arena *arena, const VariableInfo *variable, const char *text, Bytes *bytes,
                     Error *error) {
    GivenValue value = {0};
    if (variable->home == HOME_ANALOG ||
        (variable->home == HOME_PORT && variable->address > PORT_FLEX + FLEX_LINES))
        return FAIL(error, STATUS_PROJECT, "%s can only be read", variable->name);
    const bool fits = value_parse(arena, variable, text, &value, error);
    *bytes = value.bytes;
    return fits;
}

bool value_from_json(Arena *arena, const VariableInfo *variable, const Json *item,
                     GivenValue *value, Error *error) {
    if (variable->type == VALUE_STRING)
        return json_is(item, JSON_TEXT)
                   ? string_value(arena, variable, item->text, value, error)
                   : FAIL(error, STATUS_PROJECT, "%s takes text in quotes", variable->name);
    Numbers numbers = {variable, {.arena = arena}, NULL};
    const bool is_list = json_is(item, JSON_LIST);
    for (const Json *entry = is_list ? item->first : item; entry;
         entry = is_list ? entry->next : NULL) {
        int64_t number = 0;
        if (json_is(entry, JSON_TEXT))
            return FAIL(error, STATUS_PROJECT, "%s takes %s, without quotes", variable->name,
                        variable->rank ? "a list of whole numbers" : "a whole number");
        if (!json_to_integer(entry, &number))
            return FAIL(error, STATUS_PROJECT, "%s takes %s", variable->name,
                        variable->rank ? "a list of whole numbers"
                                       : "a whole number of up to 32 bits");
        if (!add_number(&numbers, number, false, error))
            return false;
    }
    return finish_numbers(&numbers, value, error);
}

bool variable_select_element(const char *indexes, VariableInfo *variable, Error *error) {
    uint32_t flat = 0;
    if (!*indexes)
        return true;
    if (variable->type == VALUE_STRING)
        variable->type = VALUE_INT8;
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
    return variable_select_element(text + length, selected, error);
}

bool hexadecimal_parse(const char *digits, Buffer *bytes) {
    for (; hex_value((uint8_t)digits[0]) >= 0 && hex_value((uint8_t)digits[1]) >= 0; digits += 2)
        buffer_add_byte(
            bytes, (uint8_t)(hex_value((uint8_t)digits[0]) * 16 + hex_value((uint8_t)digits[1])));
    return !*digits;
}
