// Makes sure that the server and the editor see the same text, before an edit is offered.
//
// An edit is only lines and columns, so one that is made for any other text corrupts the file.
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "tools/lsp/server.h"
#include <stdlib.h>

enum {
    ESCAPE_SIZE = 6,
    HIGH_SURROGATES = 0xD800,
    LOW_SURROGATES = 0xDC00,
    SURROGATE_MASK = 0xFC00
};

// The UTF-16 unit of the \uXXXX that `text` starts with, or -1.
static long escaped_unit(Bytes text) {
    char digits[5] = {0};
    if (text.size < ESCAPE_SIZE || !bytes_start_with(text, "\\u"))
        return -1;
    memcpy(digits, text.data + 2, 4);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static bool is_surrogate(long unit, long half) {
    return unit >= 0 && (unit & SURROGATE_MASK) == half;
}

Bytes message_with_stand_ins(Arena *arena, Bytes message, bool *has_stand_ins) {
    Buffer mended = {.arena = arena};
    while (message.size) {
        const long unit = escaped_unit(message);
        const bool is_pair =
            is_surrogate(unit, HIGH_SURROGATES) &&
            is_surrogate(escaped_unit(bytes_after(message, ESCAPE_SIZE)), LOW_SURROGATES);
        const bool is_unfit = !message.data[0] || unit == 0 || is_surrogate(unit, LOW_SURROGATES) ||
                              (is_surrogate(unit, HIGH_SURROGATES) && !is_pair);
        const size_t size = is_pair                             ? 2 * ESCAPE_SIZE
                            : unit >= 0                         ? ESCAPE_SIZE
                            : bytes_start_with(message, "\\\\") ? 2
                                                                : 1;
        buffer_add_bytes(&mended, is_unfit ? bytes_of("\\ufffd") : (Bytes){message.data, size});
        *has_stand_ins |= is_unfit;
        message = bytes_after(message, size);
    }
    return buffer_bytes(&mended);
}

bool check_up_to_date(Query *query, const char *path) {
    const Document *const open = document_at(query->server, query->arena, path);
    EACH (const Document, other, query->server->documents) {
        if (!open || strcmp(other->path, open->path) != 0)
            continue;
        if (other->is_stale)
            return FAIL(&query->error, STATUS_PROJECT,
                        "dsc may have missed a change to %s; type in it, or open it again", path);
        if (!bytes_equal(other->text, open->text))
            return FAIL(&query->error, STATUS_PROJECT,
                        "%s is open under two names, with different texts; close one", path);
    }
    return true;
}

static bool has_lone_return(Bytes text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.data[i] == '\r' && !bytes_start_with(bytes_after(text, i), "\r\n"))
            return true;
    return false;
}

static bool is_read_as(Arena *arena, Bytes text, const Source *source) {
    return bytes_equal(text_with_plain_line_ends(arena, text), source->text);
}

// Vim shows a stray CR as a character, where the protocol counts a line.
static bool check_open_file(Query *query, const Document *open, const Source *source) {
    if (has_lone_return(open->text) && bytes_find(open->text, '\n') < open->text.size)
        return FAIL(&query->error, STATUS_PROJECT,
                    "%s holds a carriage return with no line feed, so its lines cannot be counted "
                    "safely; remove it",
                    source->path);
    return is_read_as(query->arena, open->text, source) ||
           FAIL(&query->error, STATUS_PROJECT,
                "the editor holds bytes in %s that are not UTF-8; open it in its own encoding",
                source->path);
}

// Only UTF-8, and UTF-16 with a byte-order mark, are read alike by every editor.
static bool check_closed_file(Query *query, const Source *source) {
    Bytes saved;
    Bytes text;
    if (!file_read(query->arena, source->path, &saved, &query->error))
        return false;
    const Encoding encoding = encoding_detect(saved);
    const bool is_utf16 =
        encoding.charset == ENCODING_UTF16LE || encoding.charset == ENCODING_UTF16BE;
    if (!(encoding.charset == ENCODING_UTF8 || (is_utf16 && encoding.mark_size)) ||
        !encoding_decode(query->arena, encoding, saved, &text))
        return FAIL(&query->error, STATUS_PROJECT,
                    "%s is not UTF-8, so the editor may read it differently; open it first, in its "
                    "own encoding",
                    source->path);
    if (has_lone_return(text))
        return FAIL(&query->error, STATUS_PROJECT,
                    "%s ends lines with a carriage return alone, so the editor may count them "
                    "differently; open it first",
                    source->path);
    return is_read_as(query->arena, text, source) ||
           FAIL(&query->error, STATUS_PROJECT, "%s has just changed; try again", source->path);
}

bool check_editable(Query *query, const Source *source) {
    const Document *const open = document_at(query->server, query->arena, source->path);
    return check_up_to_date(query, source->path) &&
           (open ? check_open_file(query, open, source) : check_closed_file(query, source));
}
