// Character classes that ignore the locale, and UTF-8, for the compiler and the firmware alike.
#ifndef DSC_CHARACTERS_H
#define DSC_CHARACTERS_H

#include "dsc/bytes.h"

static inline bool is_digit(int c) {
    return c >= '0' && c <= '9';
}
static inline bool is_letter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
static inline bool is_alphanumeric(int c) {
    return is_letter(c) || is_digit(c);
}
static inline bool is_name_character(int c) {
    return is_alphanumeric(c) || c == '_';
}
static inline bool is_space(int c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}
static inline bool is_one_of(int c, const char *set) {
    return c > 0 && c < 0x80 && memchr(set, c, strlen(set) + 1);
}
static inline uint8_t to_lower(uint8_t c) {
    return is_letter(c) ? (uint8_t)(c | 0x20) : c;
}
static inline uint8_t to_upper(uint8_t c) {
    return is_letter(c) ? (uint8_t)(c & ~0x20) : c;
}

// Returns -1 if `c` is not a hexadecimal digit.
static inline int hex_value(uint8_t c) {
    if (is_digit(c))
        return c - '0';
    return to_lower(c) >= 'a' && to_lower(c) <= 'f' ? to_lower(c) - 'a' + 10 : -1;
}

// Takes one byte off `encoded`, undoing a percent-escape. A stray percent sign stands for itself.
static inline uint8_t take_decoded(Bytes *encoded) {
    const uint8_t *const at = encoded->data;
    const bool is_escape =
        at[0] == '%' && encoded->size >= 3 && hex_value(at[1]) >= 0 && hex_value(at[2]) >= 0;
    *encoded = bytes_after(*encoded, is_escape ? 3 : 1);
    return is_escape ? (uint8_t)(hex_value(at[1]) * 16 + hex_value(at[2])) : at[0];
}

static inline bool utf8_continues(uint8_t byte) {
    return (byte & 0xC0) == 0x80;
}

enum { REPLACEMENT_CHARACTER = 0xFFFD };

// Decodes the character that starts `text`, which is not empty, and returns its length in bytes.
// A byte that starts no valid sequence stands for itself, as in Latin-1.
static inline size_t utf8_decode(Bytes text, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t first = text.data[0];
    const size_t length = first >= 0xF0 ? 4 : first >= 0xE0 ? 3 : 2;
    *character = first;
    if (first < 0xC2 || first > 0xF4 || length > text.size)
        return 1;
    uint32_t value = first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!utf8_continues(text.data[i]))
            return 1;
        value = value << 6 | (text.data[i] & 0x3FU);
    }
    if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000))
        return 1;
    *character = value;
    return length;
}

#endif
