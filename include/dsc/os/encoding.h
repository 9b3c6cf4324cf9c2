// Text as people save it: UTF-8 or UTF-16 with or without a byte-order mark, or a code page.
#ifndef DSC_OS_ENCODING_H
#define DSC_OS_ENCODING_H

#include "dsc/base/code_pages.h"
#include "dsc/base/error.h"
#include "dsc/bytes.h"

#define ENCODING_CURE \
    "save it as UTF-8, or name its encoding in dsc.json, as in \"encoding\": \"windows-1250\""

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

bool is_utf8(Bytes text);
Encoding encoding_detect(Bytes saved);
const char *encoding_name(Encoding encoding);
// Gives UTF-8 without a byte-order mark. Fails if `saved` is not text in that encoding.
bool encoding_decode(Arena *arena, Encoding encoding, Bytes saved, Bytes *text);
bool encoding_encode(Arena *arena, Encoding encoding, Bytes text, Bytes *saved);

typedef struct {
    const char *path;
    Bytes saved;       // A zero byte follows it.
    CodePage declared; // What it is in if it is not Unicode. Windows-1252 is the guess for unknown.
    bool is_source;    // Bytes in its comments that are no characters are then let through.
} SavedText;

typedef struct {
    Bytes text; // UTF-8, with the file's own line ends. A zero byte follows it.
    Encoding encoding;
    CodePage page; // Set if it was read one character at a time, and not as `encoding` says.
    // If the encoding is a guess that changes more than comments: its name, how to settle it, and
    // the first line that it changes.
    const char *guess, *cure;
    unsigned guess_line;
} DecodedText;

bool text_decode(Arena *arena, const SavedText *file, DecodedText *decoded, Error *error);
// Gives `text` in the file's own encoding. Apart from ASCII, it may hold only characters that the
// file had, in the same order.
bool text_encode_as_before(Arena *arena, const SavedText *file, const DecodedText *before,
                           Bytes text, Bytes *saved);

// Gives UTF-8 with LF line ends, for a caller that has no guess to report.
bool text_decode_plainly(Arena *arena, const SavedText *file, Bytes *text, Error *error);
// Decodes the file at `path`, whose contents are `saved`, into UTF-8 with LF line ends.
// A zero byte follows `saved`, and will follow `text`.
bool text_from_saved(Arena *arena, const char *path, Bytes saved, Bytes *text, Error *error);
bool text_read(Arena *arena, const char *path, Bytes *text, Error *error);
// Returns `text` itself if it has no carriage return.
Bytes text_with_plain_line_ends(Arena *arena, Bytes text);

#endif
