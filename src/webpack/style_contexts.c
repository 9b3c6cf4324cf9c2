// Follows CSS far enough to tell values from strings, addresses and comments.
#include "dsc/characters.h"
#include "webpack/scan.h"

// Finds the first of `enders` that no backslash escapes.
static size_t find_unescaped(const Scan *scan, Range range, const char *enders) {
    while (range.start < range.end && !is_one_of(scan->text.data[range.start], enders))
        range.start += scan->text.data[range.start] == '\\' ? 2 : 1;
    return MIN(range.start, range.end);
}

// Scans a string, or an address without quotes. Returns where the style goes on.
static size_t scan_literal(const Scan *scan, Range rest, bool is_address) {
    const uint8_t first = rest.start < rest.end ? scan->text.data[rest.start] : 0;
    const char *const enders = first == '"' ? "\"\n" : first == '\'' ? "'\n" : ")";
    rest.start += is_one_of(first, "\"'");
    const Range content = {MIN(rest.start, rest.end), find_unescaped(scan, rest, enders)};
    mark(scan, content, CONTEXT_STYLE);
    if (is_address) {
        const Scan address = decoded_scan(scan, content, WRAP_STYLE);
        scan_address(&address, all_of(&address), ADDRESS_WHOLE);
        note_mention(scan, content, MENTION_STRING);
    }
    return content.end + 1;
}

static void doubt_open_escapes(const Scan *scan, Range range) {
    while ((range.start = find_word(scan, range, "\\") + 1) < range.end) {
        size_t at = range.start;
        while (at < range.end && hex_value(scan->text.data[at]) >= 0)
            at++;
        mark_doubt(scan, (Range){at, MIN(at + 1, range.end)}, DOUBT_ESCAPE);
        range.start++;
    }
}

void scan_style(const Scan *scan, Range range) {
    bool takes_address = false; // A string in this rule names a file.
    mark(scan, range, CONTEXT_STYLE_VALUE);
    doubt_open_escapes(scan, range);
    for (size_t at = range.start; at < range.end;) {
        const uint8_t byte = scan->text.data[at];
        if (scan_matches(scan, at, "/*")) {
            const size_t end = find_word(scan, (Range){at + 2, range.end}, "*/");
            mark(scan, (Range){at, end}, CONTEXT_STYLE);
            at = end + 2;
        } else if (scan_matches(scan, at, "url(")) {
            at = scan_literal(scan, (Range){skip_spaces(scan, at + strlen("url(")), range.end},
                              true);
        } else if (is_one_of(byte, "\"'")) {
            at = scan_literal(scan, (Range){at, range.end}, takes_address);
        } else {
            takes_address = (takes_address && !is_one_of(byte, ";{}")) ||
                            scan_matches(scan, at, "@import") ||
                            scan_matches(scan, at, "image-set(");
            at += byte == '\\' ? 2 : 1;
        }
    }
}
