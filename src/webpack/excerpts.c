// Decodes text of one language that stands inside another, and keeps track of where it came from.
#include "dsc/characters.h"
#include "webpack/scan.h"

// No character beyond ASCII has a meaning to the scanners, so one stands for all.
enum { BEYOND_ASCII = 0x80, LONGEST_ESCAPE = 32 };

Origin origin_of(const Scan *scan, size_t at) {
    return scan->origins ? scan->origins[at] : (Origin){(uint32_t)at, WRAP_NONE};
}

void excerpt_add(Excerpt *excerpt, uint8_t byte, Origin origin) {
    buffer_add_byte(&excerpt->text, byte);
    PUSH(excerpt->text.arena, excerpt->origins, origin);
}

static size_t read_hex(Bytes text, size_t at, size_t most, uint32_t *character) {
    *character = 0;
    for (; most && at < text.size && hex_value(text.data[at]) >= 0; at++, most--)
        *character = *character * 16 + (uint32_t)hex_value(text.data[at]);
    return at;
}

// A backslash before a line end stands for nothing, and leaves `character` at 0.
static size_t read_script_escape(Bytes text, uint32_t *character) {
    if (bytes_start_with(text, "\\u{"))
        return MIN(read_hex(text, 3, 6, character) + 1, text.size);
    if (is_one_of(text.data[1], "xu"))
        return read_hex(text, 2, text.data[1] == 'x' ? 2 : 4, character);
    *character = is_one_of(text.data[1], "\r\n")  ? 0
                 : is_one_of(text.data[1], "nrf") ? '\n'
                 : text.data[1] == 't'            ? '\t'
                                                  : text.data[1];
    return bytes_start_with(text, "\\\r\n") ? 3 : 2;
}

// Returns the size of the escape that starts `text`, or 0.
static size_t read_escape(Bytes text, Wrap wrap, uint32_t *character) {
    Bytes rest = text;
    if (wrap <= WRAP_WHOLE)
        return read_entity(text, character);
    if (wrap == WRAP_ADDRESS) {
        *character = take_decoded(&rest);
        return text.size - rest.size > 1 ? text.size - rest.size : 0;
    }
    const bool is_escape = text.size > 1 && text.data[0] == '\\' && text.data[1] != '~';
    return wrap == WRAP_STRING && is_escape ? read_script_escape(text, character) : 0;
}

// A value that follows the start of an escape could finish it.
static void doubt_open_escape(const Scan *scan, Range rest, Wrap wrap) {
    const uint8_t first = scan->text.data[rest.start];
    size_t at = rest.start + 1;
    if (first != (wrap <= WRAP_WHOLE ? '&' : wrap == WRAP_ADDRESS ? '%' : '\\'))
        return;
    const size_t end = MIN(rest.end, at + (first == '&' ? LONGEST_ESCAPE : first == '%'));
    while (at < end && (is_alphanumeric(scan->text.data[at]) || scan->text.data[at] == '#'))
        at++;
    for (; at < rest.end && hole_size(scan, at); at += hole_size(scan, at))
        mark_doubt(scan, (Range){at, at + 1}, DOUBT_ESCAPE);
}

void excerpt_add_decoded(Excerpt *excerpt, const Scan *scan, Range range, Wrap wrap) {
    while (range.start < range.end) {
        uint32_t character = 0;
        Origin origin = origin_of(scan, range.start);
        const size_t size = read_escape(range_text(scan, range), wrap, &character);
        origin.wraps = origin.wraps << WRAP_BITS | wrap;
        if (!size) {
            doubt_open_escape(scan, range, wrap);
            excerpt_add(excerpt, scan->text.data[range.start], origin);
        } else if (character) {
            excerpt_add(excerpt, (uint8_t)MIN(character, BEYOND_ASCII), origin);
        }
        range.start += MAX(size, 1);
    }
}

Scan excerpt_scan(const Scan *outer, const Excerpt *excerpt, size_t start) {
    Scan scan = {.arena = outer->arena,
                 .text = bytes_of(""),
                 .depth = outer->depth + 1,
                 .places = outer->places,
                 .found = outer->found};
    if (start >= excerpt->text.size)
        return scan;
    scan.text = bytes_after(buffer_bytes(&excerpt->text), start);
    scan.origins = excerpt->origins.items + start;
    if (scan.depth > DEEPEST_EXCERPT) {
        mark_doubt(&scan, all_of(&scan), DOUBT_DEPTH);
        scan.text.size = 0;
    }
    return scan;
}

Scan decoded_scan(const Scan *outer, Range range, Wrap wrap) {
    Excerpt excerpt = {.text.arena = outer->arena};
    excerpt_add_decoded(&excerpt, outer, range, wrap);
    return excerpt_scan(outer, &excerpt, 0);
}
