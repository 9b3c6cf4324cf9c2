// Starts the scan of a file, and holds what the scanners of all its languages use.
#include "webpack/scan.h"

#include "dsc/characters.h"

bool scan_matches(const Scan *scan, size_t at, const char *word) {
    for (; *word; word++, at++)
        if (at >= scan->text.size || to_lower(scan->text.data[at]) != (uint8_t)*word)
            return false;
    return true;
}

bool is_word(const Scan *scan, Range range, const char *word) {
    return range.end - range.start == strlen(word) && scan_matches(scan, range.start, word);
}

bool is_any_word(const Scan *scan, Range range, const char *spaced_words) {
    for (const char *word = spaced_words; *word; word += *word == ' ') {
        size_t at = range.start;
        while (at < range.end && (*word > ' ') && to_lower(scan->text.data[at]) == (uint8_t)*word) {
            at++;
            word++;
        }
        if (at == range.end && *word <= ' ')
            return true;
        while (*word > ' ')
            word++;
    }
    return false;
}

size_t find_word(const Scan *scan, Range range, const char *word) {
    while (range.start < range.end && !scan_matches(scan, range.start, word))
        range.start++;
    return MIN(range.start, range.end);
}

size_t find_any(const Scan *scan, size_t at, const char *enders) {
    while (at < scan->text.size && !is_one_of(scan->text.data[at], enders))
        at++;
    return MIN(at, scan->text.size);
}

size_t skip_spaces(const Scan *scan, size_t at) {
    while (at < scan->text.size && is_space(scan->text.data[at]))
        at++;
    return at;
}

size_t hole_size(const Scan *scan, size_t at) {
    if (!scan_matches(scan, at, "~"))
        return 0;
    size_t end = at + 1;
    while (end < scan->text.size && is_name_character(scan->text.data[end]))
        end++;
    const bool is_name = end > at + 1 && !is_digit(scan->text.data[at + 1]);
    return is_name && scan_matches(scan, end, "~") ? end + 1 - at : 0;
}

// Returns the Place of the next tilde in the range, or NULL. Only a `~Name~` needs a context, so
// other bytes are not marked.
static Place *next_tilde(const Scan *scan, Range *range, Origin *origin) {
    while (range->start < range->end) {
        range->start += bytes_find(range_text(scan, *range), '~') + 1;
        if (range->start > range->end)
            break;
        *origin = origin_of(scan, range->start - 1);
        if (origin->at != NO_ORIGIN)
            return &scan->places[origin->at];
    }
    return NULL;
}

void mark(const Scan *scan, Range range, WebContext context) {
    Origin origin;
    for (Place *place = NULL; (place = next_tilde(scan, &range, &origin));) {
        place->context = context & 0x1FU;
        place->wraps = origin.wraps & ((1U << WRAP_BITS * DEEPEST_EXCERPT) - 1);
    }
}

void mark_code(const Scan *scan, Range range) {
    Origin origin;
    mark(scan, range, CONTEXT_CODE);
    for (Place *place = NULL; (place = next_tilde(scan, &range, &origin));)
        place->is_code = true;
}

void mark_doubt(const Scan *scan, Range range, Doubt doubt) {
    Origin origin;
    for (Place *place = NULL; (place = next_tilde(scan, &range, &origin));)
        place->doubt = MAX((Doubt)place->doubt, doubt) & 0xFU;
}

void mark_comment(const Scan *scan, Range range, WebContext context) {
    mark(scan, range, context);
    for (size_t at = range.start; at < range.end; at++)
        if (origin_of(scan, at).at != NO_ORIGIN)
            scan->places[origin_of(scan, at).at].is_comment = true;
}

void note_mention(const Scan *scan, Range range, MentionKind kind) {
    if (range.start >= range.end)
        return;
    const uint32_t start = origin_of(scan, range.start).at;
    for (size_t at = range.start; at < range.end; at++)
        if (start == NO_ORIGIN || origin_of(scan, at).at != start + (at - range.start))
            return;
    PUSH(scan->arena, *scan->found, (Mention){kind, start, (uint32_t)(range.end - range.start)});
}

Scan scan_file(Arena *arena, Syntax syntax, Bytes text) {
    Scan scan = {.arena = arena,
                 .text = text,
                 .places = NEW_ARRAY(arena, Place, text.size + 1),
                 .found = NEW(arena, Mentions),
                 .is_xml = syntax == SYNTAX_XML,
                 .script_at = bytes_start_with(text, "\xEF\xBB\xBF") ? 3 : 0};
    const Range all = {scan.script_at, text.size};
    if (syntax == SYNTAX_SCRIPT)
        scan_script(&scan, all);
    else if (syntax == SYNTAX_STYLE)
        scan_style(&scan, all);
    else if (syntax == SYNTAX_PLAIN)
        mark(&scan, all, CONTEXT_PLAIN);
    else
        scan_markup(&scan, all);
    return scan;
}
