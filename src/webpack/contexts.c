// Follows HTML as a browser would, far enough to know what each byte is part of.
#include "dsc/characters.h"
#include "webpack/packer.h"

typedef struct {
    size_t start, end;
} Range;

bool scan_matches(const Scan *scan, size_t at, const char *word) {
    for (; *word; word++, at++)
        if (at >= scan->text.size || to_lower(scan->text.data[at]) != (uint8_t)*word)
            return false;
    return true;
}

static size_t find_word(const Scan *scan, size_t at, const char *word) {
    while (at < scan->text.size && !scan_matches(scan, at, word))
        at++;
    return MIN(at, scan->text.size);
}

static size_t skip_spaces(const Scan *scan, size_t at) {
    while (at < scan->text.size && is_space(scan->text.data[at]))
        at++;
    return at;
}

static size_t find_any(const Scan *scan, size_t at, const char *enders) {
    while (at < scan->text.size && !is_one_of(scan->text.data[at], enders))
        at++;
    return at;
}

static void mark(const Scan *scan, Range range, unsigned context) {
    memset(scan->contexts + range.start, (int)context, range.end - range.start);
}

static bool is_word(const Scan *scan, Range range, const char *word) {
    return range.end - range.start == strlen(word) && scan_matches(scan, range.start, word);
}

static bool holds_url(const Scan *scan, Range name) {
    static const char *const names[] = {"href", "src",    "action",    "formaction",
                                        "data", "poster", "xlink:href"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (is_word(scan, name, names[i]))
            return true;
    return false;
}

static void scan_url(Scan *scan, Range tag, Range name, Range value) {
    const size_t start = MIN(skip_spaces(scan, value.start), value.end);
    if (scan_matches(scan, start, "javascript:")) {
        scan_script(scan, start, value.end, true);
        return;
    }
    size_t scheme_end = start;
    while (scheme_end < value.end && !is_one_of(scan->text.data[scheme_end], "/?#:"))
        scheme_end++;
    mark(scan, (Range){start, scheme_end}, CONTEXT_URL);
    if (is_word(scan, name, "href") || is_word(scan, name, "src"))
        PUSH(scan->arena, scan->links,
             (Mention){is_word(scan, tag, "script") ? MENTION_SCRIPT : MENTION_LINK, CONTEXT_URL,
                       (uint32_t)start, (uint32_t)(value.end - start)});
}

static void scan_value(Scan *scan, Range tag, Range name, Range value, bool is_quoted) {
    mark(scan, value, is_quoted ? CONTEXT_TEXT : CONTEXT_UNQUOTED);
    if (!is_quoted && value.end > value.start)
        scan->contexts[value.start] = CONTEXT_WHOLE_UNQUOTED;
    if (scan_matches(scan, name.start, "on"))
        scan_script(scan, value.start, value.end, true);
    else if (is_quoted && is_word(scan, name, "style"))
        mark(scan, value, CONTEXT_STYLE);
    else if (holds_url(scan, name))
        scan_url(scan, tag, name, value);
}

static size_t scan_attribute(Scan *scan, Range tag, size_t at) {
    const Range name = {at, find_any(scan, at + 1, " \t\r\n\f/>=")};
    mark(scan, name, CONTEXT_BARE);
    at = skip_spaces(scan, name.end);
    if (!scan_matches(scan, at, "="))
        return at;
    at = skip_spaces(scan, at + 1);
    const char *const quote = scan_matches(scan, at, "\"")  ? "\""
                              : scan_matches(scan, at, "'") ? "'"
                                                            : NULL;
    const Range value = quote ? (Range){at + 1, find_any(scan, at + 1, quote)}
                              : (Range){at, find_any(scan, at, " \t\r\n\f>")};
    scan_value(scan, tag, name, value, quote != NULL);
    return MIN(value.end + (quote != NULL), scan->text.size);
}

// Returns where the markup goes on.
static size_t scan_content(Scan *scan, Range tag, size_t start) {
    static const char *const closers[] = {"</script", "</style", "</textarea", "</title"};
    for (size_t i = 0; i < COUNT_OF(closers); i++) {
        if (!is_word(scan, tag, closers[i] + 2))
            continue;
        const size_t end = find_word(scan, start, closers[i]);
        if (i == 0)
            scan_script(scan, start, end, false);
        if (i == 1)
            mark(scan, (Range){start, end}, CONTEXT_STYLE);
        return end;
    }
    return start;
}

// The injected script goes after a doctype, <html> and <head>, if nothing else comes before them.
static void note_preamble(Scan *scan, size_t start, size_t end) {
    if (skip_spaces(scan, scan->script_at) == start)
        scan->script_at = end;
}

static size_t scan_tag(Scan *scan, size_t start) {
    const Range tag = {start + 1, find_any(scan, start + 2, " \t\r\n\f/>")};
    mark(scan, tag, CONTEXT_BARE);
    size_t at = tag.end;
    while (at < scan->text.size && scan->text.data[at] != '>')
        at = is_space(scan->text.data[at]) || scan->text.data[at] == '/'
                 ? at + 1
                 : scan_attribute(scan, tag, at);
    const bool is_empty = scan->text.data[at - 1] == '/' && scan->is_xml;
    at = MIN(at + 1, scan->text.size);
    if (is_word(scan, tag, "html") || is_word(scan, tag, "head"))
        note_preamble(scan, start, at);
    return is_empty ? at : scan_content(scan, tag, at);
}

static size_t scan_declaration(Scan *scan, size_t start) {
    const bool is_comment = scan_matches(scan, start, "<!--");
    const size_t end =
        MIN(is_comment ? find_word(scan, start + 2, "-->") + 3 : find_any(scan, start, ">") + 1,
            scan->text.size);
    if (is_comment)
        mark(scan, (Range){start, end}, CONTEXT_UNQUOTED | IN_COMMENT);
    note_preamble(scan, start, end);
    return end;
}

static void scan_markup(Scan *scan) {
    for (size_t at = find_any(scan, 0, "<"); at + 1 < scan->text.size;
         at = find_any(scan, at, "<")) {
        const uint8_t next = scan->text.data[at + 1];
        if (next == '!' || next == '?')
            at = scan_declaration(scan, at);
        else if (is_letter(next))
            at = scan_tag(scan, at);
        // A value here could complete a tag.
        else
            scan->contexts[++at] = CONTEXT_UNQUOTED;
    }
}

Scan scan_contexts(Arena *arena, Syntax syntax, Bytes text) {
    Scan scan = {.arena = arena,
                 .text = text,
                 .contexts = NEW_ARRAY(arena, uint8_t, text.size + 1),
                 .is_xml = syntax == SYNTAX_XML};
    const Range all = {0, text.size};
    scan.script_at = bytes_start_with(text, "\xEF\xBB\xBF") ? 3 : 0;
    if (syntax == SYNTAX_SCRIPT)
        scan_script(&scan, 0, text.size, false);
    else if (syntax == SYNTAX_STYLE || syntax == SYNTAX_PLAIN)
        mark(&scan, all, syntax == SYNTAX_STYLE ? CONTEXT_STYLE : CONTEXT_PLAIN);
    else
        scan_markup(&scan);
    for (size_t i = 0; scan.is_xml && i < text.size; i++)
        if (scan.contexts[i] == CONTEXT_TEXT)
            scan.contexts[i] = CONTEXT_XML;
    return scan;
}
