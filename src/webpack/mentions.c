// Finds where a file names a variable or another file.
#include "dsc/characters.h"
#include "webpack/packer.h"

static size_t name_size(Bytes text) {
    size_t size = 0;
    while (size < text.size && is_name_character(text.data[size]))
        size++;
    return size && is_digit(text.data[0]) ? 0 : size;
}

static Bytes after_spaces(Bytes text) {
    while (text.size && is_space(text.data[0]))
        text = bytes_after(text, 1);
    return text;
}

// Takes a quote, which may itself be escaped inside a string or an attribute.
static bool take_quote(Bytes *text) {
    static const char *const quotes[] = {"'", "\"", "`", "\\'", "\\\"", "&quot;", "&#39;"};
    for (size_t i = 0; i < COUNT_OF(quotes); i++) {
        if (!bytes_start_with(*text, quotes[i]))
            continue;
        *text = bytes_after(*text, strlen(quotes[i]));
        return true;
    }
    return false;
}

static Bytes name_before(Bytes text, const char *follower) {
    const size_t size = name_size(text);
    return (Bytes){text.data, bytes_start_with(bytes_after(text, size), follower) ? size : 0};
}

// A name that the script goes on to extend, as in 'Rly' + n, is no name.
static Bytes name_in_call(Bytes text) {
    text = after_spaces(text);
    if (!bytes_start_with(text, "("))
        return (Bytes){0};
    text = after_spaces(bytes_after(text, 1));
    if (!take_quote(&text))
        return (Bytes){0};
    const Bytes name = {text.data, name_size(text)};
    text = bytes_after(text, name.size);
    return take_quote(&text) && bytes_start_with(after_spaces(text), ")") ? name : (Bytes){0};
}

typedef struct {
    const Scan *scan;
    Mentions found;
} Finder;

// Returns where to go on looking, which is `at` + 1 if there is no name.
static size_t add(Finder *finder, MentionKind kind, size_t at, Bytes name) {
    const Scan *const scan = finder->scan;
    if (!name.size)
        return at + 1;
    const size_t start = (size_t)(name.data - scan->text.data);
    // A name is listed once, though a script's text is scanned again each time that it grows.
    if (!scan->places[start].is_mentioned || is_path_mention(kind))
        PUSH(scan->arena, finder->found, (Mention){kind, (uint32_t)start, (uint32_t)name.size});
    scan->places[start].is_mentioned |= !is_path_mention(kind);
    return start + name.size + 1;
}

// Finds each name of `a=1&b=2`, for as long as the values are plain.
static size_t add_commands(Finder *finder, size_t at, Bytes rest) {
    for (Bytes name = name_before(rest, "="); name.size; name = name_before(rest, "=")) {
        at = add(finder, MENTION_WRITE, at, name) - 1;
        rest = bytes_after(rest, name.size + 1);
        while (rest.size && (is_name_character(rest.data[0]) || rest.data[0] == '-'))
            rest = bytes_after(rest, 1);
        if (!bytes_start_with(rest, "&"))
            break;
        rest = bytes_after(rest, bytes_start_with(rest, "&amp;") ? 5 : 1);
    }
    return at + 1;
}

Mentions find_mentions(const Scan *scan, Syntax syntax) {
    Finder finder = {.scan = scan};
    const bool has_scripts = syntax <= SYNTAX_SCRIPT;
    for (size_t at = 0; at < scan->text.size;) {
        const Bytes rest = bytes_after(scan->text, at);
        const bool is_live = has_scripts && !scan->places[at].is_comment;
        if (rest.data[0] == '~')
            at = add(&finder, MENTION_HOLE, at, name_before(bytes_after(rest, 1), "~"));
        else if (is_live && rest.data[0] == 'g' && bytes_start_with(rest, "getValue"))
            at =
                add(&finder, MENTION_READ, at, name_in_call(bytes_after(rest, strlen("getValue"))));
        else if (is_live && to_lower(rest.data[0]) == 'd' && scan_matches(scan, at, "dscript.cgi?"))
            at = add_commands(&finder, at, bytes_after(rest, strlen("dscript.cgi?")));
        else
            at++;
    }
    const Forms forms = syntax == SYNTAX_HTML ? find_forms(scan) : (Forms){0};
    EACH (const Field, field, forms.fields)
        add(&finder, MENTION_FIELD, field->name.start, range_text(scan, field->name));
    EACH (const Mention, other, *scan->found)
        add(&finder, other->kind, other->start,
            (Bytes){scan->text.data + other->start, other->size});
    return finder.found;
}

Mentions web_find_mentions(Arena *arena, const char *name, Bytes text) {
    const Syntax syntax = file_type(name)->syntax;
    if (syntax == SYNTAX_BINARY)
        return (Mentions){0};
    const Scan scan = scan_file(arena, syntax, text);
    return find_mentions(&scan, syntax);
}
