// Splits HTML into tags, attributes and text, by the rules of the HTML standard's tokeniser.
#include "tools/testrun/markup.h"
#include "dsc/characters.h"
#include "dsc/webpack/webpack.h"

static Bytes take_until(Bytes *rest, const char *stops) {
    Bytes taken = {rest->data, 0};
    while (taken.size < rest->size && !is_one_of(rest->data[taken.size], stops))
        taken.size++;
    *rest = bytes_after(*rest, taken.size);
    return taken;
}

static void skip_all(Bytes *rest, const char *skipped) {
    while (rest->size && is_one_of(rest->data[0], skipped))
        *rest = bytes_after(*rest, 1);
}

static bool starts_in_any_case(Bytes text, const char *prefix) {
    return text.size >= strlen(prefix) &&
           compare_start_any_case((const char *)text.data, prefix, strlen(prefix)) == 0;
}

static void skip_to(Bytes *rest, const char *mark) {
    while (rest->size && !starts_in_any_case(*rest, mark))
        *rest = bytes_after(*rest, 1);
}

static bool take_attribute(Bytes *rest, Bytes *name, Bytes *value) {
    skip_all(rest, HTML_BLANKS "/");
    if (!rest->size || rest->data[0] == '>')
        return false;
    *name = take_until(rest, HTML_BLANKS "/>=");
    *value = (Bytes){0};
    skip_all(rest, HTML_BLANKS);
    if (!bytes_start_with(*rest, "="))
        return true;
    *rest = bytes_after(*rest, 1);
    skip_all(rest, HTML_BLANKS);
    const bool is_quoted = rest->size && is_one_of(rest->data[0], "\"'");
    const char *const stops = !is_quoted ? HTML_BLANKS ">" : rest->data[0] == '"' ? "\"" : "'";
    *rest = bytes_after(*rest, is_quoted);
    *value = take_until(rest, stops);
    *rest = bytes_after(*rest, is_quoted);
    return true;
}

static bool starts_tag(Bytes text) {
    const size_t name = bytes_start_with(text, "</") ? 2 : 1;
    return text.size > name && text.data[0] == '<' && is_letter(text.data[name]);
}

static Bytes take_text(Arena *arena, Bytes *page) {
    Buffer text = {.arena = arena};
    while (page->size && !starts_tag(*page)) {
        if (bytes_start_with(*page, "<!--")) {
            *page = bytes_after(*page, strlen("<!"));
            skip_to(page, "-->");
            *page = bytes_after(*page, strlen("-->"));
        } else {
            buffer_add_byte(&text, page->data[0]);
            *page = bytes_after(*page, 1);
        }
    }
    return buffer_bytes(&text);
}

// What stands inside these is no part of the page's own markup.
static bool holds_no_tags(const PageTag *tag) {
    static const char *const names[] = {"script",   "style",    "textarea", "title",
                                        "template", "noscript", "iframe",   "xmp"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (tag_is(tag, names[i]))
            return true;
    return false;
}

bool take_tag(Arena *arena, Bytes *page, PageTag *tag) {
    take_text(arena, page);
    if (!page->size)
        return false;
    const bool is_end = bytes_start_with(*page, "</");
    Buffer name = {.arena = arena};
    buffer_add_text(&name, is_end ? "/" : "");
    *page = bytes_after(*page, is_end ? 2 : 1);
    for (Bytes rest = take_until(page, HTML_BLANKS "/>"); rest.size; rest = bytes_after(rest, 1))
        buffer_add_byte(&name, to_lower(rest.data[0]));
    *tag = (PageTag){.name = buffer_text(&name), .attributes = *page};
    for (Bytes key, value; take_attribute(page, &key, &value);)
        continue;
    *page = bytes_after(*page, 1);
    tag->text = *page;
    if (holds_no_tags(tag)) {
        skip_to(page, arena_format(arena, "</%s", tag->name));
        tag->text.size -= page->size;
    } else {
        tag->text = take_text(arena, page);
    }
    return true;
}

bool tag_is(const PageTag *tag, const char *name) {
    return strcmp(tag->name, name) == 0;
}

const char *tag_attribute(Arena *arena, const PageTag *tag, const char *name,
                          const char *fallback) {
    Bytes rest = tag->attributes;
    for (Bytes key, value; take_attribute(&rest, &key, &value);)
        if (key.size == strlen(name) && starts_in_any_case(key, name))
            return arena_copy(arena, value.data, value.size);
    return fallback;
}

static bool starts_named_reference(Bytes text) {
    size_t end = 1;
    while (end < text.size && is_alphanumeric(text.data[end]))
        end++;
    return text.data[0] == '&' && end > 1 && end < text.size && text.data[end] == ';';
}

const char *markup_decode(Arena *arena, const char *written) {
    Buffer text = {.arena = arena};
    for (Bytes rest = bytes_of(written); rest.size;) {
        uint32_t character = 0;
        const size_t size = read_entity(rest, &character);
        if (size)
            buffer_add_utf8(&text, character ? character : REPLACEMENT_CHARACTER);
        else if (starts_named_reference(rest))
            return NULL;
        else
            buffer_add_byte(&text, rest.data[0]);
        rest = bytes_after(rest, MAX(size, 1));
    }
    return buffer_text(&text);
}
