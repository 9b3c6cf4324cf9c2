// A growing run of bytes in an arena, with writers for the kinds of text that dsc produces.
#ifndef DSC_BASE_BUFFER_H
#define DSC_BASE_BUFFER_H

#include "dsc/base/arena.h"
#include "dsc/bytes.h"

typedef struct {
    Arena *arena;
    uint8_t *data;
    size_t size, capacity;
} Buffer;

// Returns room for `size` more bytes, which already count as written.
uint8_t *buffer_extend(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
void buffer_add_bytes(Buffer *buffer, Bytes bytes);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_add_byte(Buffer *buffer, uint8_t byte);
void buffer_add_binary(Buffer *buffer, size_t width, uint32_t value);
void buffer_add_decimal(Buffer *buffer, int64_t value);
void buffer_add_utf8(Buffer *buffer, uint32_t character);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

// Adds `text` as a quoted JSON string that is also safe to show on a terminal.
void buffer_add_json(Buffer *buffer, Bytes text);
// Adds `text` with every control character but newline and tab spelled as \xNN.
void buffer_add_printable(Buffer *buffer, Bytes text);
// Like buffer_add_printable, but takes CR LF as a line end.
void buffer_add_console(Buffer *buffer, Bytes text);
// Adds a comma, unless a JSON array or object has just been opened.
void buffer_add_separator(Buffer *buffer);

// Adds `"key":"text"`, or null, after a comma unless it comes first in the buffer or an object.
void buffer_add_member(Buffer *buffer, const char *key, const char *text);

Bytes buffer_bytes(const Buffer *buffer);
// The contents with a terminator, valid until the buffer next grows.
char *buffer_text(Buffer *buffer);

#endif
