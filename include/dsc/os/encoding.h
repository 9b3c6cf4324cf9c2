// Text as people save it: UTF-8 or UTF-16 with or without a byte-order mark, or Windows-1252.
#ifndef DSC_ENCODING_H
#define DSC_ENCODING_H

#include "dsc/bytes.h"
#include "dsc/error.h"

typedef enum {
    ENCODING_UTF8,
    ENCODING_UTF16LE,
    ENCODING_UTF16BE,
    ENCODING_UTF32LE,
    ENCODING_UTF32BE,
    ENCODING_WINDOWS_1252
} Charset;

typedef struct {
    Charset charset;
    size_t mark_size; // Of the byte-order mark, or 0.
} Encoding;

Encoding encoding_detect(Bytes saved);
// Gives UTF-8 without a byte-order mark. Fails if `saved` is not text in that encoding.
bool encoding_decode(Arena *arena, Encoding encoding, Bytes saved, Bytes *text);
bool encoding_encode(Arena *arena, Encoding encoding, Bytes text, Bytes *saved);

// Decodes the file at `path`, whose contents are `saved`, into UTF-8 with LF line ends.
// A zero byte follows `saved`, and will follow `text`.
bool text_from_saved(Arena *arena, const char *path, Bytes saved, Bytes *text, Error *error);
bool text_read(Arena *arena, const char *path, Bytes *text, Error *error);
// Returns `text` itself if it has no carriage return.
Bytes text_with_plain_line_ends(Arena *arena, Bytes text);

#endif
