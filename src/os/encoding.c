// Works out how a text file was saved, and converts it to UTF-8 and back.
#include "dsc/os/encoding.h"

#include "dsc/base/buffer.h"
#include "dsc/characters.h"
#include "dsc/os/os.h"

static const struct {
    const char *name;
    const char *mark;
    size_t mark_size;
} charsets[] = {
    [ENCODING_UTF8] = {"UTF-8", "\xEF\xBB\xBF", 3},
    [ENCODING_UTF16LE] = {"UTF-16LE", "\xFF\xFE", 2},
    [ENCODING_UTF16BE] = {"UTF-16BE", "\xFE\xFF", 2},
    [ENCODING_UTF32LE] = {"UTF-32LE", "\xFF\xFE\0\0", 4},
    [ENCODING_UTF32BE] = {"UTF-32BE", "\0\0\xFE\xFF", 4},
    [ENCODING_WINDOWS_1252] = {"WINDOWS-1252", "", 0},
};

enum { ASCII_RUN = 32 };

static bool is_ascii_run(const uint8_t *bytes) {
    uint8_t all = 0;
    for (size_t i = 0; i < ASCII_RUN; i++)
        all |= bytes[i];
    return all < 0x80;
}

bool is_utf8(Bytes text) {
    for (size_t at = 0; at < text.size;) {
        uint32_t character = 0;
        if (at + ASCII_RUN <= text.size && is_ascii_run(text.data + at)) {
            at += ASCII_RUN;
            continue;
        }
        const size_t length = utf8_decode(bytes_after(text, at), &character);
        if (length == 1 && character >= 0x80)
            return false;
        at += length;
    }
    return true;
}

Encoding encoding_detect(Bytes saved) {
    // The UTF-32 marks go first, because one of them starts like a UTF-16 mark.
    for (int charset = ENCODING_UTF32BE; charset >= ENCODING_UTF8; charset--) {
        const size_t size = charsets[charset].mark_size;
        if (saved.size >= size && memcmp(saved.data, charsets[charset].mark, size) == 0)
            return (Encoding){(Charset)charset, size};
    }
    // Every kind of file that dsc reads starts with an ASCII character, half of which is zero.
    if (saved.size >= 2 && !saved.data[0] != !saved.data[1])
        return (Encoding){saved.data[0] ? ENCODING_UTF16LE : ENCODING_UTF16BE, 0};
    return (Encoding){is_utf8(saved) ? ENCODING_UTF8 : ENCODING_WINDOWS_1252, 0};
}

static bool convert(Charset from, Charset to, Bytes input, Buffer *output) {
    const bool converted = os_convert_text(charsets[from].name, charsets[to].name, input, output);
    buffer_text(output);
    return converted;
}

const char *encoding_name(Encoding encoding) {
    return charsets[encoding.charset].name;
}

bool encoding_decode(Arena *arena, Encoding encoding, Bytes saved, Bytes *text) {
    *text = (Bytes){saved.data + encoding.mark_size, saved.size - encoding.mark_size};
    if (encoding.charset == ENCODING_UTF8)
        return !encoding.mark_size || is_utf8(*text);
    Buffer decoded = {.arena = arena};
    const bool converted = convert(encoding.charset, ENCODING_UTF8, *text, &decoded);
    *text = buffer_bytes(&decoded);
    return converted;
}

bool encoding_encode(Arena *arena, Encoding encoding, Bytes text, Bytes *saved) {
    Buffer encoded = {.arena = arena};
    buffer_add(&encoded, charsets[encoding.charset].mark, encoding.mark_size);
    const bool converted = convert(ENCODING_UTF8, encoding.charset, text, &encoded);
    *saved = buffer_bytes(&encoded);
    return converted;
}

Bytes text_with_plain_line_ends(Arena *arena, Bytes text) {
    if (bytes_find(text, '\r') == text.size)
        return text;
    uint8_t *const plain = NEW_ARRAY(arena, uint8_t, text.size + 1);
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++) {
        const bool in_pair = text.data[i] == '\r' && i + 1 < text.size && text.data[i + 1] == '\n';
        if (!in_pair)
            plain[size++] = text.data[i] == '\r' ? '\n' : text.data[i];
    }
    return (Bytes){plain, size};
}
