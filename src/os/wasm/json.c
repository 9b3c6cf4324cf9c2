// Parses JSON. It accepts what the native build's cJSON does and stops where that does, so that
// both builds name the same line and column. JSON.parse gives no place, and drops repeated keys.
#include "dsc/characters.h"
#include "dsc/os/os.h"
#include <stdlib.h>

enum { DEPTH_LIMIT = 1000, LONGEST_NUMBER = 63, ESCAPE_SIZE = 6 };

typedef struct {
    Arena *arena;
    Bytes text;
    size_t at;
    unsigned depth;
} Reader;

static uint8_t peek(const Reader *reader) {
    return reader->at < reader->text.size ? reader->text.data[reader->at] : 0;
}

static void skip_space(Reader *reader) {
    while (reader->at < reader->text.size && peek(reader) <= ' ')
        reader->at++;
}

static bool take(Reader *reader, const char *word) {
    const bool is_next = bytes_start_with(bytes_after(reader->text, reader->at), word);
    reader->at += is_next ? strlen(word) : 0;
    return is_next;
}

static bool read_number(Reader *reader, Json *value) {
    char digits[LONGEST_NUMBER + 1] = {0};
    const Bytes rest = bytes_after(reader->text, reader->at);
    char *end = NULL;
    for (size_t i = 0; i < MIN(rest.size, LONGEST_NUMBER); i++) {
        if (!is_digit(rest.data[i]) && !is_one_of(rest.data[i], "+-.eE"))
            break;
        digits[i] = (char)rest.data[i];
    }
    value->kind = JSON_NUMBER;
    value->number = strtod(digits, &end);
    reader->at += (size_t)(end - digits);
    return end != digits;
}

// The unit of the \uXXXX at the start of `rest`, which is 0 if the digits are not hexadecimal.
static bool read_unit(Bytes rest, uint32_t *unit) {
    char digits[5] = {0};
    if (rest.size < ESCAPE_SIZE || !bytes_start_with(rest, "\\u"))
        return false;
    memcpy(digits, rest.data + 2, 4);
    *unit = strspn(digits, "0123456789abcdefABCDEF") == 4 ? (uint32_t)strtoul(digits, NULL, 16) : 0;
    return true;
}

// Returns the length of the escape at the start of `rest`, or 0 if it is none.
static size_t read_escape(Bytes rest, uint32_t *character) {
    static const char letters[] = "bfnrt\"\\/";
    const size_t index = rest.size > 1 ? bytes_find(bytes_of(letters), rest.data[1]) : SIZE_MAX;
    uint32_t low = 0;
    if (index < strlen(letters)) {
        *character = (uint8_t) "\b\f\n\r\t\"\\/"[index];
        return 2;
    }
    if (!read_unit(rest, character))
        return 0;
    if ((*character & 0xF800) != 0xD800)
        return ESCAPE_SIZE;
    if (*character >= 0xDC00 || !read_unit(bytes_after(rest, ESCAPE_SIZE), &low) ||
        (low & 0xFC00) != 0xDC00)
        return 0;
    *character = 0x10000 + ((*character & 0x3FF) << 10 | (low & 0x3FF));
    return 2 * ESCAPE_SIZE;
}

static const char *read_text(Reader *reader) {
    const uint8_t *const data = reader->text.data;
    const bool has_quote = peek(reader) == '"';
    size_t end = ++reader->at;
    while (end < reader->text.size && data[end] != '"')
        end += data[end] == '\\' ? 2 : 1;
    if (!has_quote || end >= reader->text.size)
        return NULL;
    Buffer text = {.arena = reader->arena};
    while (reader->at < end) {
        const Bytes rest = {data + reader->at, end - reader->at};
        uint32_t character = 0;
        size_t length = bytes_find(rest, '\\');
        if (length)
            buffer_add(&text, rest.data, length);
        else if ((length = read_escape(rest, &character)))
            buffer_add_utf8(&text, character);
        else
            return NULL;
        reader->at += length;
    }
    reader->at = end + 1;
    return buffer_text(&text);
}

static bool read_value(Reader *reader, Json *value);

static bool read_key(Reader *reader, Json *member) {
    skip_space(reader);
    member->key = read_text(reader);
    if (!member->key)
        return false;
    skip_space(reader);
    return take(reader, ":");
}

static bool read_items(Reader *reader, Json *holder, const char *closing) {
    const Json **link = &holder->first;
    skip_space(reader);
    if (take(reader, closing))
        return true;
    do {
        Json *const item = NEW(reader->arena, Json);
        if ((holder->kind == JSON_OBJECT && !read_key(reader, item)) || !read_value(reader, item))
            return false;
        *link = item;
        link = &item->next;
        skip_space(reader);
    } while (take(reader, ","));
    return take(reader, closing);
}

static bool read_holder(Reader *reader, Json *holder, JsonKind kind) {
    if (reader->depth == DEPTH_LIMIT)
        return false;
    holder->kind = kind;
    reader->at++;
    reader->depth++;
    const bool is_whole = read_items(reader, holder, kind == JSON_LIST ? "]" : "}");
    reader->depth--;
    return is_whole;
}

static bool read_value(Reader *reader, Json *value) {
    skip_space(reader);
    switch (peek(reader)) {
    case '[': return read_holder(reader, value, JSON_LIST);
    case '{': return read_holder(reader, value, JSON_OBJECT);
    case '"': value->kind = JSON_TEXT; return (value->text = read_text(reader)) != NULL;
    case 'n': value->kind = JSON_NULL; return take(reader, "null");
    case 'f': value->kind = JSON_FALSE; return take(reader, "false");
    case 't': value->kind = JSON_TRUE; return take(reader, "true");
    default: return (peek(reader) == '-' || is_digit(peek(reader))) && read_number(reader, value);
    }
}

const Json *os_json_parse(Arena *arena, Bytes text, size_t *stop) {
    Reader reader = {.arena = arena, .text = text};
    Json *const root = NEW(arena, Json);
    if (text.size > 4)
        take(&reader, "\xEF\xBB\xBF");
    const bool is_whole = read_value(&reader, root);
    *stop = is_whole || reader.at < text.size ? reader.at : MAX(text.size, 1) - 1;
    return is_whole ? root : NULL;
}
