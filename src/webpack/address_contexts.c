// Marks the parts of a web address, and finds the names in one that goes to dscript.cgi.
#include "dsc/characters.h"
#include "webpack/scan.h"

#define COMMAND_FILE "dscript.cgi"

static bool is_unknown(uint8_t byte) {
    return byte == UNKNOWN_TEXT || byte == TIME_OR_CHANCE;
}

// Returns the end of the range if no address in it goes to dscript.cgi.
static size_t find_command(const Scan *scan, Range range) {
    for (; (range.start = find_word(scan, range, COMMAND_FILE)) < range.end; range.start++) {
        const size_t after = range.start + strlen(COMMAND_FILE);
        if (after >= range.end || is_one_of(scan->text.data[after], "?~") ||
            is_unknown(scan->text.data[after]))
            break;
    }
    return range.start;
}

bool holds_command(const Scan *scan, Range range) {
    return find_command(scan, range) < range.end;
}

// Lists the name of one command. Returns false if it is worked out only when the page runs.
static bool note_name(const Scan *scan, Range command, bool is_first) {
    const Range name = {command.start, find_word(scan, command, "=")};
    const bool is_plain = name.start < name.end && !is_digit(scan->text.data[name.start]);
    for (size_t at = name.start; at < name.end; at++) {
        if (scan->text.data[at] == UNKNOWN_TEXT || hole_size(scan, at))
            return false;
        if (!is_name_character(scan->text.data[at]))
            return true;
    }
    const bool defeats_caches =
        is_word(scan, name, "_") || (!is_first && name.end + 1 < command.end &&
                                     scan->text.data[name.end + 1] == TIME_OR_CHANCE);
    if (is_plain && name.end < command.end)
        note_mention(scan, name, defeats_caches ? MENTION_EXTRA : MENTION_PIECE);
    return true;
}

static void note_commands(const Scan *scan, Range range, AddressUse use) {
    const size_t start = find_command(scan, range);
    if (start == range.end)
        return;
    const size_t query = start + strlen(COMMAND_FILE);
    const bool is_bare = query + scan_matches(scan, query, "?") >= range.end;
    bool knows_names = is_bare ? use == ADDRESS_UNFINISHED : scan_matches(scan, query, "?");
    for (size_t at = query + 1; at < range.end;) {
        const size_t end = find_word(scan, (Range){at, range.end}, "&");
        knows_names &= note_name(scan, (Range){at, end}, at == query + 1);
        at = end + (scan_matches(scan, end, "&amp;") ? strlen("&amp;") : 1);
    }
    if (!knows_names)
        note_mention(scan, (Range){start, query}, MENTION_UNKNOWN);
}

// Before the first slash or colon, a value could choose the address's scheme or host.
static void mark_start(const Scan *scan, Range range, size_t settled, AddressUse use) {
    const size_t first_end = range.start + hole_size(scan, range.start);
    const Range first = {range.start, first_end};
    const bool is_scheme = scan_matches(scan, settled, ":");
    mark(scan, (Range){range.start, settled}, CONTEXT_QUERY);
    if (use == ADDRESS_OF_CODE || is_scheme)
        mark_doubt(scan, first, DOUBT_SOURCE);
    else
        mark(scan, first, CONTEXT_LINK);
    const bool follows_unknown =
        first_end > range.start || is_unknown(scan->text.data[range.start]);
    if (follows_unknown)
        mark_doubt(scan, (Range){first_end, find_word(scan, (Range){first_end, settled}, "=")},
                   DOUBT_JOINED);
}

static void mark_parts(const Scan *scan, Range range, AddressUse use) {
    const size_t query = MIN(find_word(scan, range, "?"), find_word(scan, range, "#"));
    const Range path = {range.start, query};
    const size_t settled = MIN(find_word(scan, path, "/"), find_word(scan, path, ":"));
    const size_t slashes = settled + scan_matches(scan, settled, ":");
    mark(scan, path, CONTEXT_PATH);
    mark(scan, (Range){query, range.end}, CONTEXT_QUERY);
    mark_start(scan, range, settled, use);
    if (slashes + 2 <= query && scan_matches(scan, slashes, "//")) {
        const Range host = {slashes + 2, find_word(scan, (Range){slashes + 2, query}, "/")};
        mark(scan, host, CONTEXT_HOST);
        mark_doubt(scan, host, use == ADDRESS_OF_CODE ? DOUBT_SOURCE : DOUBT_NONE);
    } else if (scan_matches(scan, range.start, "/") && hole_size(scan, range.start + 1) &&
               use == ADDRESS_OF_CODE) {
        // A second slash would make a host of the value.
        mark(scan, (Range){range.start, range.start + 2}, CONTEXT_QUERY);
    }
    for (size_t at = range.start;
         (at = find_word(scan, (Range){at, range.end}, "%")) < range.end;) {
        at += at + 1 < range.end && hex_value(scan->text.data[at + 1]) >= 0 ? 2 : 1;
        mark_doubt(scan, (Range){at, MIN(at + 1, range.end)}, DOUBT_ESCAPE);
    }
}

void scan_address(const Scan *scan, Range range, AddressUse use) {
    range.start = skip_spaces(scan, range.start);
    if (range.start >= range.end)
        return;
    if (scan_matches(scan, range.start, "javascript:")) {
        const Scan code = decoded_scan(
            scan, (Range){range.start + strlen("javascript:"), range.end}, WRAP_ADDRESS);
        scan_script(&code, all_of(&code));
    } else if (scan_matches(scan, range.start, "data:")) {
        const Range content = {find_word(scan, range, ","), range.end};
        mark(scan, range, CONTEXT_QUERY);
        mark_doubt(scan, range, DOUBT_DESTINATION);
        Scan document = decoded_scan(scan, content, WRAP_ADDRESS);
        scan_markup(&document, all_of(&document));
    } else {
        mark_parts(scan, range, use);
        note_commands(scan, range, use);
    }
}
