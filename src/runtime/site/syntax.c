// Reads the parts of a request: its target, its headers, and its names and values.
#include "dsc/characters.h"
#include "runtime/site/web.h"

enum { LONGEST_NUMBER = 16, MOST_DIGITS = 10 };

Bytes take_item(Bytes *list, uint8_t separator) {
    const Bytes item = {list->data, bytes_find(*list, separator)};
    *list = bytes_after(*list, item.size + 1);
    return item;
}

// Ignores letter case and the blanks round `text`. `word` is in lower case.
static bool is_word(Bytes text, const char *word) {
    while (text.size && is_one_of(text.data[0], " \t"))
        text = bytes_after(text, 1);
    while (text.size && is_one_of(text.data[text.size - 1], " \t"))
        text.size--;
    if (text.size != strlen(word))
        return false;
    for (size_t i = 0; i < text.size; i++)
        if (to_lower(text.data[i]) != (uint8_t)word[i])
            return false;
    return true;
}

// A target may start with a scheme and a host (RFC 9112, 3.2.2).
Bytes target_path(Bytes target) {
    const Bytes address = take_item(&target, '?');
    Bytes rest = address;
    const Bytes scheme = take_item(&rest, ':');
    if (!(is_word(scheme, "http") || is_word(scheme, "https")) || !bytes_start_with(rest, "//"))
        return address;
    rest = bytes_after(rest, 2);
    return bytes_after(rest, bytes_find(rest, '/'));
}

Bytes target_query(Bytes target) {
    return bytes_after(target, bytes_find(target, '?') + 1);
}

static bool has_weight(Bytes parameter) {
    if (!is_word(take_item(&parameter, '='), "q"))
        return true;
    for (size_t i = 0; i < parameter.size; i++)
        if (is_one_of(parameter.data[i], "123456789"))
            return true;
    return false;
}

// An entry for gzip itself overrides one for `*` (RFC 9110, 12.5.3).
bool accepts_gzip(Bytes header) {
    bool accepts_any = false;
    while (header.size) {
        Bytes entry = take_item(&header, ',');
        const Bytes coding = take_item(&entry, ';');
        if (is_word(coding, "gzip") || is_word(coding, "x-gzip"))
            return has_weight(entry);
        if (is_word(coding, "*"))
            accepts_any = has_weight(entry);
    }
    return accepts_any;
}

bool take_field(Fields *fields, Field *field) {
    while (fields->query.size || fields->body.size) {
        Bytes pair = take_item(fields->query.size ? &fields->query : &fields->body, '&');
        if (!pair.size)
            continue;
        field->name = take_item(&pair, '=');
        field->value = (Encoded){pair, true};
        return true;
    }
    return false;
}

uint8_t take_byte(Encoded *value) {
    const bool is_blank = value->is_from_form && value->rest.data[0] == '+';
    const uint8_t byte = take_decoded(&value->rest);
    return is_blank ? ' ' : byte;
}

size_t decoded_size(Encoded value) {
    size_t size = 0;
    for (; value.rest.size; size++)
        take_byte(&value);
    return size;
}

static bool read_decimal(Bytes text, int64_t *number) {
    while (bytes_start_with(text, " "))
        text = bytes_after(text, 1);
    const int sign = bytes_start_with(text, "-") ? -1 : 1;
    text = bytes_after(text, sign < 0 || bytes_start_with(text, "+"));
    if (!text.size || text.size > MOST_DIGITS)
        return false;
    for (size_t i = 0; i < text.size; i++) {
        if (!is_digit(text.data[i]))
            return false;
        *number = *number * 10 + (text.data[i] - '0');
    }
    *number *= sign;
    return true;
}

bool take_number(Encoded *list, int64_t *number) {
    uint8_t room[LONGEST_NUMBER];
    Bytes text = {room, 0};
    *number = 0;
    for (uint8_t byte = 0; list->rest.size && (byte = take_byte(list)) != ',';) {
        if (text.size == sizeof room)
            return false;
        room[text.size++] = byte;
    }
    while (text.size && room[text.size - 1] == ' ')
        text.size--;
    if (list->is_from_form && (is_word(text, "on") || is_word(text, "off"))) {
        *number = is_word(text, "on");
        return true;
    }
    return text.size ? read_decimal(text, number) : !list->is_from_form;
}
