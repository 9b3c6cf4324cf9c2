// Follows HTML and XML, and hands the scripts, styles and addresses in them to their own scanners.
#include "dsc/characters.h"
#include "webpack/scan.h"

#define NAME_ENDERS " \t\r\n\f/>"

enum { LONGEST_GLUE = 64 };

typedef struct {
    Scan *scan;
    unsigned drawings; // The open <svg> and <math> elements, whose content is read as in XML.
} Markup;

const Attribute *find_attribute(const Scan *scan, const Tag *tag, const char *name) {
    EACH (const Attribute, attribute, tag->attributes)
        if (is_word(scan, attribute->name, name))
            return attribute;
    return NULL;
}

Range attribute_value(const Scan *scan, const Tag *tag, const char *name) {
    const Attribute *const attribute = find_attribute(scan, tag, name);
    return attribute ? attribute->value : (Range){tag->name.end, tag->name.end};
}

// After `&` or `<` and perhaps some letters, a value's own letters could finish an entity or a tag.
static void mark_text(const Scan *scan, Range range, WebContext context, bool may_open_tag) {
    mark(scan, range, scan->is_xml && context == CONTEXT_TEXT ? CONTEXT_XML : context);
    for (size_t at = range.start; at < range.end; at++) {
        const uint8_t opener = scan->text.data[at];
        if (opener != '&' && (opener != '<' || !may_open_tag))
            continue;
        Range glued = {at, at + 1};
        glued.end += scan_matches(scan, glued.end, opener == '&' ? "#" : "/");
        while (glued.end < MIN(range.end, at + LONGEST_GLUE) &&
               (is_name_character(scan->text.data[glued.end]) || scan->text.data[glued.end] == '~'))
            glued.end++;
        glued.end = MIN(glued.end, range.end);
        mark(scan, glued, CONTEXT_INERT);
        mark_doubt(scan, glued, opener == '<' ? DOUBT_NAME : DOUBT_NONE);
    }
}

static void note_link(const Scan *scan, const Tag *tag, const Attribute *attribute) {
    const bool is_source = is_any_word(scan, attribute->name, "src data");
    const Range path = {MIN(skip_spaces(scan, attribute->value.start), attribute->value.end),
                        attribute->value.end};
    if (!scan->origins && is_any_word(scan, attribute->name, "href src"))
        note_mention(scan, path,
                     is_source || is_word(scan, tag->name, "script") ? MENTION_SOURCE
                                                                     : MENTION_LINK);
    else
        note_mention(scan, path, is_source ? MENTION_FETCH : MENTION_STRING);
}

static AddressUse use_of_address(const Scan *scan, const Tag *tag) {
    if (is_any_word(scan, tag->name, "script base object embed"))
        return ADDRESS_OF_CODE;
    // The fields of a form that a script writes are not looked for.
    return is_word(scan, tag->name, "form") && !scan->origins ? ADDRESS_UNFINISHED : ADDRESS_WHOLE;
}

static bool holds_address(const Scan *scan, const Tag *tag, Range name) {
    const Range animated = attribute_value(scan, tag, "attributename");
    return is_any_word(scan, name,
                       "href src action formaction data poster background xlink:href") ||
           (is_any_word(scan, name, "to from values") &&
            is_any_word(scan, animated, "href xlink:href"));
}

// Scans the value of an attribute that holds another language.
static void scan_inner_value(const Scan *scan, const Tag *tag, const Attribute *attribute,
                             Wrap wrap) {
    const Range name = attribute->name;
    const bool is_handler = scan_matches(scan, name.start, "on");
    const bool is_address = holds_address(scan, tag, name);
    const bool is_refresh = is_word(scan, name, "content") &&
                            is_word(scan, attribute_value(scan, tag, "http-equiv"), "refresh");
    if (!is_handler && !is_address && !is_refresh && !holds_command(scan, attribute->value) &&
        !is_any_word(scan, name, "style srcdoc srcset ping"))
        return;
    Scan inner = decoded_scan(scan, attribute->value, wrap);
    const Range all = all_of(&inner);
    if (is_handler) {
        scan_script(&inner, all);
    } else if (is_word(scan, name, "style")) {
        scan_style(&inner, all);
    } else if (is_word(scan, name, "srcdoc")) {
        scan_markup(&inner, all);
    } else if (is_any_word(scan, name, "srcset ping")) {
        mark(&inner, all, CONTEXT_PATH);
    } else if (is_refresh) {
        mark(&inner, all, CONTEXT_QUERY);
        scan_address(&inner, (Range){find_word(&inner, all, "=") + 1, all.end}, ADDRESS_WHOLE);
    } else {
        scan_address(&inner, all, is_address ? use_of_address(scan, tag) : ADDRESS_UNFINISHED);
        note_link(scan, tag, attribute);
    }
}

static void scan_value(const Scan *scan, const Tag *tag, const Attribute *attribute) {
    const Range value = attribute->value;
    const bool is_quoted = is_one_of(scan->text.data[value.start - 1], "\"'");
    size_t holes_end = value.start;
    while (holes_end < value.end && hole_size(scan, holes_end))
        holes_end += hole_size(scan, holes_end);
    const bool may_be_empty = !is_quoted && holes_end == value.end;
    const bool is_one_hole =
        may_be_empty && value.start + hole_size(scan, value.start) == value.end;
    mark_text(scan, value, is_quoted ? CONTEXT_TEXT : CONTEXT_UNQUOTED, false);
    if (may_be_empty)
        mark(scan, (Range){value.start, value.start + 1}, CONTEXT_WHOLE_UNQUOTED);
    if (may_be_empty && !is_one_hole)
        mark_doubt(scan, value, DOUBT_JOINED);
    scan_inner_value(scan, tag, attribute,
                     is_quoted      ? WRAP_QUOTED
                     : may_be_empty ? WRAP_WHOLE
                                    : WRAP_UNQUOTED);
}

static size_t read_attribute(const Scan *scan, Tag *tag, size_t at) {
    const Range name = {at, find_any(scan, at + 1, NAME_ENDERS "=")};
    Range value = {name.end, name.end};
    mark(scan, name, CONTEXT_BARE);
    at = skip_spaces(scan, name.end);
    if (scan_matches(scan, at, "=")) {
        at = skip_spaces(scan, at + 1);
        const char *const quote = scan_matches(scan, at, "\"")  ? "\""
                                  : scan_matches(scan, at, "'") ? "'"
                                                                : NULL;
        value = quote ? (Range){at + 1, find_any(scan, at + 1, quote)}
                      : (Range){at, find_any(scan, at, " \t\r\n\f>")};
        at = MIN(value.end + (quote != NULL), scan->text.size);
        mark_doubt(scan, name, scan_matches(scan, name.start, "data-") ? DOUBT_JOINED : DOUBT_NAME);
    }
    PUSH(scan->arena, tag->attributes, (Attribute){name, value});
    return at;
}

static Tag read_tag(const Scan *scan, size_t start) {
    Tag tag = {.name = {start + 1, find_any(scan, start + 2, NAME_ENDERS)}};
    // Pages write `<option~Chosen~>`, and keep the space in the value.
    const Range stem = {tag.name.start, find_word(scan, tag.name, "~")};
    const bool takes_words = is_any_word(scan, stem, "input option button");
    mark(scan, tag.name, CONTEXT_BARE);
    mark_doubt(scan, tag.name, takes_words ? DOUBT_JOINED : DOUBT_NAME);
    size_t at = tag.name.end;
    while (at < scan->text.size && scan->text.data[at] != '>')
        at = is_space(scan->text.data[at]) || scan->text.data[at] == '/'
                 ? at + 1
                 : read_attribute(scan, &tag, at);
    tag.end = MIN(at + 1, scan->text.size);
    return tag;
}

static bool is_tag_at(const Scan *scan, size_t at, const char *opening) {
    const size_t after = at + strlen(opening);
    return scan_matches(scan, at, opening) &&
           (after == scan->text.size || is_one_of(scan->text.data[after], NAME_ENDERS));
}

// Inside `<!--`, a script may hold a whole <script> element, whose end is then not its own.
static size_t find_content_end(const Scan *scan, const Tag *tag) {
    char *const closer = arena_format(scan->arena, "</%.*s", (int)(tag->name.end - tag->name.start),
                                      (const char *)scan->text.data + tag->name.start);
    for (char *c = closer; *c; c++)
        *c = (char)to_lower((uint8_t)*c);
    const bool is_script = is_word(scan, tag->name, "script");
    bool is_hidden = false;
    bool is_nested = false;
    size_t at = tag->end;
    for (; (at = find_any(scan, at, "<-")) < scan->text.size; at++) {
        const bool closes = is_tag_at(scan, at, closer);
        if (closes && !is_nested)
            break;
        is_hidden = is_script && !scan_matches(scan, at, "-->") &&
                    (is_hidden || scan_matches(scan, at, "<!--"));
        is_nested = is_hidden && !closes && (is_nested || is_tag_at(scan, at, "<script"));
    }
    return at;
}

static bool range_holds(const Scan *scan, Range range, const char *word) {
    return find_word(scan, range, word) < range.end;
}

// A <script> of another type is data. The usual kind is a template, which is made into markup.
static void scan_data_block(const Scan *scan, Range type, Range content) {
    Scan block = *scan;
    block.text.size = content.end;
    block.tags.items = NULL;
    block.tags.count = block.tags.capacity = 0;
    block.depth++;
    if (block.depth <= DEEPEST_EXCERPT)
        scan_markup(&block, content);
    else
        mark_doubt(scan, content, DOUBT_DEPTH);
    if (!range_holds(scan, type, "template") && !range_holds(scan, type, "html") &&
        !range_holds(scan, type, "tmpl"))
        mark_doubt(scan, content, DOUBT_VERBATIM);
}

static bool is_script_type(const Scan *scan, Range type) {
    return skip_spaces(scan, type.start) >= type.end || range_holds(scan, type, "script") ||
           range_holds(scan, type, "json") ||
           is_any_word(scan, type, "module importmap speculationrules text/babel");
}

static void scan_program(const Markup *markup, const Tag *tag, Range content) {
    const Scan *const scan = markup->scan;
    const Range type = attribute_value(scan, tag, "type");
    const bool is_script = is_word(scan, tag->name, "script");
    void (*const scan_inner)(const Scan *, Range) = is_script ? scan_script : scan_style;
    if (is_script && !is_script_type(scan, type)) {
        scan_data_block(scan, type, content);
    } else if (!scan->is_xml && !markup->drawings) {
        scan_inner(scan, content);
    } else if (range_holds(scan, content, "<![cdata[")) {
        const size_t start = find_word(scan, content, "<![cdata[");
        const Range data = {start + strlen("<![cdata["),
                            find_word(scan, (Range){start, content.end}, "]]>")};
        mark_doubt(scan, (Range){content.start, start}, DOUBT_SCRIPT);
        mark_doubt(scan, (Range){data.end, content.end}, DOUBT_SCRIPT);
        scan_inner(scan, data);
    } else {
        const Scan inner = decoded_scan(scan, content, WRAP_QUOTED);
        scan_inner(&inner, all_of(&inner));
    }
}

// Scans the content of an element that holds no tags. Returns where the markup goes on.
static size_t scan_content(const Markup *markup, const Tag *tag) {
    const Scan *const scan = markup->scan;
    const bool is_html = !scan->is_xml && !markup->drawings;
    const bool is_program = is_any_word(scan, tag->name, "script style");
    const bool is_verbatim = is_any_word(scan, tag->name, "xmp iframe noembed noframes plaintext");
    if (!is_program &&
        !(is_html && (is_verbatim || is_any_word(scan, tag->name, "textarea title"))))
        return tag->end;
    const Range content = {tag->end, find_content_end(scan, tag)};
    if (is_program) {
        scan_program(markup, tag, content);
        return content.end;
    }
    mark_text(scan, content, CONTEXT_TEXT, true);
    mark_doubt(scan, content,
               is_any_word(scan, tag->name, "xmp plaintext") ? DOUBT_VERBATIM : DOUBT_NONE);
    return content.end;
}

// The injected script goes after a doctype, <html> and <head>, if nothing else comes before them.
static void note_preamble(Scan *scan, size_t start, size_t end) {
    if (skip_spaces(scan, scan->script_at) == start)
        scan->script_at = end;
}

static size_t scan_tag(Markup *markup, size_t start) {
    Scan *const scan = markup->scan;
    const Tag tag = read_tag(scan, start);
    const bool ends_itself = scan_matches(scan, tag.end - 2, "/>");
    EACH (const Attribute, attribute, tag.attributes)
        if (attribute->value.start < attribute->value.end)
            scan_value(scan, &tag, attribute);
    if (is_any_word(scan, tag.name, "svg math /foreignobject"))
        markup->drawings += !ends_itself;
    else if (is_any_word(scan, tag.name, "/svg /math foreignobject"))
        markup->drawings -= markup->drawings && !ends_itself;
    else if (is_any_word(scan, tag.name, "html head"))
        note_preamble(scan, start, tag.end);
    else if (is_any_word(
                 scan, tag.name,
                 "form /form fieldset /fieldset input button textarea select /select option"))
        PUSH(scan->arena, scan->tags, tag);
    return ends_itself && (scan->is_xml || markup->drawings) ? tag.end : scan_content(markup, &tag);
}

static size_t find_comment_end(const Scan *scan, size_t start) {
    size_t at = start + 2;
    while (at < scan->text.size && !scan_matches(scan, at, "-->") &&
           (at < start + 4 || !scan_matches(scan, at, "--!>")))
        at++;
    return find_any(scan, at, ">");
}

static size_t scan_declaration(const Markup *markup, size_t start) {
    Scan *const scan = markup->scan;
    const bool is_comment = scan_matches(scan, start, "<!--");
    const bool is_data =
        (scan->is_xml || markup->drawings) && scan_matches(scan, start, "<![cdata[");
    const size_t last = is_comment ? find_comment_end(scan, start)
                        : is_data  ? find_word(scan, (Range){start, scan->text.size}, "]]>") + 2
                                   : find_any(scan, start, ">");
    const Range all = {start, MIN(last + 1, scan->text.size)};
    if (is_comment)
        mark_comment(scan, all, CONTEXT_UNQUOTED);
    else
        mark(scan, all, CONTEXT_UNQUOTED);
    mark_doubt(scan, all, is_comment ? DOUBT_NONE : DOUBT_VERBATIM);
    note_preamble(scan, start, all.end);
    return all.end;
}

static bool opens_markup(const Scan *scan, size_t at) {
    at += 1 + scan_matches(scan, at + 1, "/");
    return at < scan->text.size &&
           (is_letter(scan->text.data[at]) || scan->text.data[at] == UNKNOWN_TEXT ||
            is_one_of(scan->text.data[at], "!?"));
}

void scan_markup(Scan *scan, Range range) {
    Markup markup = {.scan = scan};
    for (size_t at = range.start; at < range.end;) {
        size_t next = find_any(scan, at, "<");
        while (next < range.end && !opens_markup(scan, next))
            next = find_any(scan, next + 1, "<");
        mark_text(scan, (Range){at, next}, CONTEXT_TEXT, true);
        if (next >= range.end)
            break;
        at = is_one_of(scan->text.data[next + 1], "!?") ? scan_declaration(&markup, next)
                                                        : scan_tag(&markup, next);
    }
}
