// Reads a text file in the encoding that it shows, that its project names, or that is likeliest.
#include "dsc/base/buffer.h"
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "dsc/os/files.h"

enum { FIRST_TRAIL = 0x40, FIRST_PRINTED = 0xA0, FIRST_PRIVATE = 0xE000, LAST_PRIVATE = 0xF8FF };
enum { FIRST_LONG_LEAD = 0xE0 }; // In UTF-8 it starts a character of three bytes.

static unsigned line_at(Bytes text, size_t offset) {
    unsigned line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text.data[i] == '\n' || (text.data[i] == '\r' && text.data[i + 1] != '\n');
    return line;
}

static size_t ascii_length(Bytes text) {
    size_t length = 0;
    while (length < text.size && text.data[length] < 0x80)
        length++;
    return length;
}

// Systems differ over the bytes that have no character. Some refuse them, and others give a control
// or a private character, so all of those count as none.
static bool decode_in_page(CodePage page, Bytes character, Buffer *out) {
    const size_t start = out->size;
    uint32_t first = 0;
    if (os_decode_character(page, character, out) && out->size > start)
        utf8_decode((Bytes){out->data + start, out->size - start}, &first);
    const bool is_known = first >= FIRST_PRINTED && (first < FIRST_PRIVATE || first > LAST_PRIVATE);
    out->size = is_known ? out->size : start;
    return is_known;
}

// Moves one character from `saved` to `out`. For invalid bytes it adds U+FFFD and fails.
static bool take_character(CodePage page, Bytes *saved, Buffer *out) {
    uint32_t code = saved->data[0];
    const bool is_pair =
        code_page_is_lead(page, saved->data[0]) && saved->size > 1 && saved->data[1] >= FIRST_TRAIL;
    const Bytes character = {saved->data,
                             page == CODE_PAGE_UTF8 ? utf8_decode(*saved, &code) : 1U + is_pair};
    *saved = bytes_after(*saved, character.size);
    if (code < 0x80 || (page == CODE_PAGE_UTF8 && character.size > 1)) {
        buffer_add_bytes(out, character);
        return true;
    }
    // JavaScript's decoder may take Windows-1252 for Latin-1, so that page does not go through it.
    if (page == CODE_PAGE_WESTERN ? os_convert_text("WINDOWS-1252", "UTF-8", character, out)
                                  : page != CODE_PAGE_UTF8 && decode_in_page(page, character, out))
        return true;
    buffer_add_utf8(out, REPLACEMENT_CHARACTER);
    return false;
}

// Returns the offset of the first bytes that are no character, or else the size.
static size_t decode_leniently(Arena *arena, CodePage page, Bytes saved, Bytes *text) {
    Buffer out = {.arena = arena};
    size_t first_fault = saved.size;
    for (Bytes rest = saved; rest.size;) {
        const size_t at = saved.size - rest.size;
        if (!take_character(page, &rest, &out))
            first_fault = MIN(first_fault, at);
    }
    buffer_text(&out);
    *text = buffer_bytes(&out);
    return first_fault;
}

// Blanks the comments. No code page has a quote or a semicolon as the second byte of a character.
// Any other sign outside quotes may be a curly quote, so the rest of its line is kept.
static Bytes without_comments(Arena *arena, Bytes source) {
    enum { CODE, QUOTED, COMMENT, UNSURE } state = CODE;
    uint8_t *const code = (uint8_t *)arena_copy(arena, source.data, source.size);
    for (uint8_t *at = code; at < code + source.size; at++) {
        if (is_one_of(*at, "\r\n") || (state == QUOTED && *at == '"'))
            state = CODE;
        else if (state == COMMENT)
            *at = ' ';
        else if (state == CODE)
            state = *at == ';' ? COMMENT : *at == '"' ? QUOTED : *at >= 0x80 ? UNSURE : CODE;
    }
    return (Bytes){code, source.size};
}

// Windows-1252 rarely passes for UTF-8, so text that mostly does is UTF-8 with stray bytes.
static bool is_mostly_utf8(Bytes saved) {
    size_t sequences = 0;
    size_t strays = 0;
    for (uint32_t character = 0; saved.size;) {
        const size_t length = utf8_decode(saved, &character);
        sequences += length > 1;
        strays += length == 1 && character >= 0x80;
        saved = bytes_after(saved, length);
    }
    return sequences && strays <= sequences;
}

static bool is_sound(Arena *arena, CodePage page, Bytes saved) {
    return decode_leniently(arena, page, saved, &(Bytes){0}) == saved.size;
}

static CodePage likeliest_page(Arena *arena, Bytes saved, Bytes code) {
    if (!is_mostly_utf8(saved) && is_sound(arena, CODE_PAGE_WESTERN, saved))
        return CODE_PAGE_WESTERN;
    return is_utf8(code) || is_mostly_utf8(code) ? CODE_PAGE_UTF8 : CODE_PAGE_WESTERN;
}

// `body` is not all UTF-8.
static bool decode_doubtful(Arena *arena, const SavedText *file, Bytes body, DecodedText *decoded,
                            Error *error) {
    const Bytes code = file->is_source ? without_comments(arena, body) : body;
    const CodePage known = decoded->encoding.mark_size ? CODE_PAGE_UTF8 : file->declared;
    decoded->page = known ? known : likeliest_page(arena, body, code);
    const size_t fault = decode_leniently(arena, decoded->page, code, &decoded->text);
    if (fault < code.size && !known && decoded->page == CODE_PAGE_UTF8)
        return FAIL(error, STATUS_PROJECT,
                    "%s mixes UTF-8 with another encoding, first on line %u; save it all as UTF-8, "
                    "or give its \"encoding\" in dsc.json",
                    file->path, line_at(code, fault));
    if (fault < code.size && decoded->page == CODE_PAGE_UTF8)
        return FAIL(
            error, STATUS_PROJECT,
            "%s looks like UTF-8 but is not valid in that encoding, on line %u; save it as UTF-8",
            file->path, line_at(code, fault));
    if (fault < code.size)
        return FAIL(error, STATUS_PROJECT,
                    "line %u of %s is neither UTF-8 nor code page %u; " ENCODING_CURE,
                    line_at(code, fault), file->path, (unsigned)decoded->page);
    decode_leniently(arena, decoded->page, body, &decoded->text);
    if (!known && ascii_length(code) < code.size) {
        decoded->guess = decoded->page == CODE_PAGE_UTF8 ? "UTF-8" : "Windows-1252";
        decoded->guess_line = line_at(code, ascii_length(code));
        decoded->cure = ENCODING_CURE;
    }
    return true;
}

// A few Chinese, Japanese or Korean characters can pass for UTF-8 by chance. They then read as
// letters of two bytes each, whereas those scripts take three in UTF-8.
static void doubt_utf8(Arena *arena, const SavedText *file, DecodedText *decoded) {
    const Bytes saved = file->saved;
    for (size_t i = 0; i < saved.size; i++)
        if (saved.data[i] >= FIRST_LONG_LEAD)
            return;
    const Bytes code = file->is_source ? without_comments(arena, saved) : saved;
    if (ascii_length(code) == code.size || !is_sound(arena, file->declared, saved))
        return;
    decoded->guess = "UTF-8";
    decoded->guess_line = line_at(code, ascii_length(code));
    decoded->cure = "open it in its own encoding and save it as UTF-8 with a byte-order mark";
}

bool text_decode(Arena *arena, const SavedText *file, DecodedText *decoded, Error *error) {
    const Encoding encoding = encoding_detect(file->saved);
    const Bytes body = bytes_after(file->saved, encoding.mark_size);
    *decoded = (DecodedText){.encoding = encoding};
    if (encoding.charset == ENCODING_WINDOWS_1252 ||
        (encoding.charset == ENCODING_UTF8 && encoding.mark_size && !is_utf8(body))) {
        if (bytes_find(body, 0) == body.size)
            return decode_doubtful(arena, file, body, decoded, error);
    } else if (!encoding_decode(arena, encoding, file->saved, &decoded->text)) {
        return FAIL(error, STATUS_PROJECT,
                    "%s looks like %s but is not valid in that encoding; save it as UTF-8",
                    file->path, encoding_name(encoding));
    } else if (bytes_find(decoded->text, 0) == decoded->text.size) {
        if (encoding.charset == ENCODING_UTF8 && code_page_has_pairs(file->declared))
            doubt_utf8(arena, file, decoded);
        return true;
    }
    return FAIL(error, STATUS_PROJECT, "%s is not a text file: it holds zero bytes", file->path);
}

// Finds the next character of `saved` that reads as `wanted`, and gives its bytes, or none.
static Bytes take_original(CodePage page, Bytes *saved, Bytes wanted, Buffer *scratch) {
    while (saved->size) {
        const Bytes before = *saved;
        scratch->size = 0;
        take_character(page, saved, scratch);
        if (bytes_equal(buffer_bytes(scratch), wanted))
            return (Bytes){before.data, before.size - saved->size};
    }
    return (Bytes){0};
}

// The file's own bytes are copied, so those that were no character come back as they were.
bool text_encode_as_before(Arena *arena, const SavedText *file, const DecodedText *before,
                           Bytes text, Bytes *saved) {
    Buffer out = {.arena = arena};
    Buffer scratch = {.arena = arena};
    Bytes original = bytes_after(file->saved, before->encoding.mark_size);
    if (!before->page)
        return encoding_encode(arena, before->encoding, text, saved);
    buffer_add(&out, file->saved.data, before->encoding.mark_size);
    for (uint32_t code = 0; text.size;) {
        const Bytes character = {text.data, utf8_decode(text, &code)};
        const Bytes own =
            code < 0x80 ? character : take_original(before->page, &original, character, &scratch);
        if (!own.size)
            return false;
        buffer_add_bytes(&out, own);
        text = bytes_after(text, character.size);
    }
    *saved = buffer_bytes(&out);
    return true;
}

bool text_decode_plainly(Arena *arena, const SavedText *file, Bytes *text, Error *error) {
    DecodedText decoded;
    if (!text_decode(arena, file, &decoded, error))
        return false;
    *text = text_with_plain_line_ends(arena, decoded.text);
    return true;
}

bool text_from_saved(Arena *arena, const char *path, Bytes saved, Bytes *text, Error *error) {
    const SavedText file = {path, saved, CODE_PAGE_UNKNOWN, path_has_extension(path, ".dsi")};
    return text_decode_plainly(arena, &file, text, error);
}

bool text_read(Arena *arena, const char *path, Bytes *text, Error *error) {
    Bytes saved;
    return file_read(arena, path, &saved, error) &&
           text_from_saved(arena, path, saved, text, error);
}
