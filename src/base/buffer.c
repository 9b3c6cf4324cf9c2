// Appends bytes, numbers and escaped text to a growing buffer.
#include "dsc/base/buffer.h"

#include "dsc/characters.h"
#include <stdio.h>

uint8_t *buffer_extend(Buffer *buffer, size_t size) {
    // One byte is always spare, for buffer_text's terminator.
    if (size >= buffer->capacity - buffer->size)
        buffer->data = arena_grow(buffer->arena, buffer->data, &buffer->capacity,
                                  MAX(buffer->size + size + 1, 64), 1);
    buffer->size += size;
    return buffer->data + buffer->size - size;
}

void buffer_add(Buffer *buffer, const void *bytes, size_t size) {
    if (size)
        memcpy(buffer_extend(buffer, size), bytes, size);
}

void buffer_add_bytes(Buffer *buffer, Bytes bytes) {
    buffer_add(buffer, bytes.data, bytes.size);
}
void buffer_add_text(Buffer *buffer, const char *text) {
    buffer_add(buffer, text, strlen(text));
}
void buffer_add_byte(Buffer *buffer, uint8_t byte) {
    *buffer_extend(buffer, 1) = byte;
}

void buffer_add_binary(Buffer *buffer, size_t width, uint32_t value) {
    put_unsigned(buffer_extend(buffer, width), width, value);
}

void buffer_add_decimal(Buffer *buffer, int64_t value) {
    char digits[24];
    size_t at = sizeof digits;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do {
        digits[--at] = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest);
    if (value < 0)
        digits[--at] = '-';
    buffer_add(buffer, digits + at, sizeof digits - at);
}

void buffer_add_utf8(Buffer *buffer, uint32_t character) {
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned following =
        (unsigned)((character >= 0x80) + (character >= 0x800) + (character >= 0x10000));
    buffer_add_byte(buffer, (uint8_t)(leads[following] | character >> 6 * following));
    while (following--)
        buffer_add_byte(buffer, (uint8_t)(0x80 | (character >> 6 * following & 0x3F)));
}

void buffer_format(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0)
        arena_exhausted(buffer->arena);
    char *const room = (char *)buffer_extend(buffer, (size_t)length);
    va_start(arguments, format);
    vsnprintf(room, (size_t)length + 1, format, arguments);
    va_end(arguments);
}

static bool is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7F && character < 0xA0);
}

void buffer_add_json(Buffer *buffer, Bytes text) {
    buffer_add_byte(buffer, '"');
    for (uint32_t c = 0; text.size;) {
        text = bytes_after(text, utf8_decode(text, &c));
        if (c == '"' || c == '\\')
            buffer_format(buffer, "\\%c", (int)c);
        else if (c == '\n' || c == '\r' || c == '\t')
            buffer_add_text(buffer, c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t");
        else if (is_control(c))
            buffer_format(buffer, "\\u%04x", (unsigned)c);
        else
            buffer_add_utf8(buffer, c);
    }
    buffer_add_byte(buffer, '"');
}

void buffer_add_printable(Buffer *buffer, Bytes text) {
    for (uint32_t c = 0; text.size;) {
        text = bytes_after(text, utf8_decode(text, &c));
        if (is_control(c) && c != '\n' && c != '\t')
            buffer_format(buffer, "\\x%02x", (unsigned)c);
        else
            buffer_add_utf8(buffer, c);
    }
}

void buffer_add_separator(Buffer *buffer) {
    if (buffer->size && !is_one_of(buffer->data[buffer->size - 1], "[{"))
        buffer_add_byte(buffer, ',');
}

void buffer_add_member(Buffer *buffer, const char *key, const char *text) {
    if (buffer->size)
        buffer_add_separator(buffer);
    buffer_format(buffer, "\"%s\":", key);
    if (text)
        buffer_add_json(buffer, bytes_of(text));
    else
        buffer_add_text(buffer, "null");
}

Bytes buffer_bytes(const Buffer *buffer) {
    return (Bytes){buffer->data, buffer->size};
}

char *buffer_text(Buffer *buffer) {
    *buffer_extend(buffer, 0) = 0;
    return (char *)buffer->data;
}

void buffer_add_console(Buffer *buffer, Bytes text) {
    // Programs end their lines with CR LF for a serial terminal. The CR is dropped here.
    for (size_t line = 0; text.size; text = bytes_after(text, line)) {
        line = bytes_find(text, '\n');
        buffer_add_printable(buffer, (Bytes){text.data, line - (line && line < text.size &&
                                                                text.data[line - 1] == '\r')});
        if (line++ < text.size)
            buffer_add_byte(buffer, '\n');
    }
}
