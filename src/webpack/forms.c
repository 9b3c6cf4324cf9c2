// Makes a plain HTML form work: its fields become writable and show their variables, and hidden
// fields tell the server what a browser does not send, such as a checkbox that is clear.
#include "dsc/characters.h"
#include "webpack/packer.h"

typedef struct {
    Packer *packer;
    SiteFile *page;
    const Scan *scan;
    Forms found;
} FormPage;

static Span span_of(const FormPage *forms, Range range) {
    return span_in_file(forms->packer, forms->page, range.start, range.end - range.start);
}

static void add_hidden(const FormPage *forms, const Tag *form, const char *name, Bytes value) {
    Buffer input = {.arena = forms->packer->arena};
    buffer_format(&input, "<input type=\"hidden\" name=\"%s\" value=\"", name);
    for (size_t i = 0; i < value.size; i++) {
        const bool is_plain = is_name_character(value.data[i]) || is_one_of(value.data[i], "/.-");
        buffer_format(&input, is_plain ? "%c" : "%%%02X", value.data[i]);
    }
    buffer_add_text(&input, "\">");
    insert_text(forms->page, form->end, buffer_text(&input));
}

static void complete_form(const FormPage *forms, const Tag *form) {
    const Scan *const scan = forms->scan;
    Diagnostics *const diagnostics = forms->packer->diagnostics;
    const Range action = attribute_value(scan, form, "action");
    const Range encoding = attribute_value(scan, form, "enctype");
    const bool posts = is_word(scan, attribute_value(scan, form, "method"), "post");
    diagnose(diagnostics, DIAG_PORTABILITY, span_of(forms, action),
             "the vendor's firmware is not known to take a form");
    if (!posts && bytes_find(range_text(scan, action), '=') < action.end - action.start)
        diagnose(diagnostics, DIAG_WEB_FORM, span_of(forms, action),
                 "a browser drops the commands in a form's action")
            ->help = "put each in an <input type=\"hidden\">";
    if (posts && is_any_word(scan, encoding, "multipart/form-data text/plain"))
        diagnose(diagnostics, DIAG_WEB_FORM, span_of(forms, encoding),
                 "the board cannot read a form in this encoding")
            ->help = "remove `enctype`";
    if (!forms->page->is_utf8 && !find_attribute(scan, form, "accept-charset"))
        insert_text(forms->page, form->name.end, " accept-charset=\"utf-8\"");
    add_hidden(forms, form, "_form",
               bytes_of(arena_format(forms->packer->arena, "/%s", forms->page->name)));
    forms->packer->needs_new_format = true;
}

// Whether the page settles a tag's state itself, with the attribute or with a bare `~Name~`.
static bool has_state(const Scan *scan, const Tag *tag, const char *state) {
    EACH (const Attribute, attribute, tag->attributes)
        if (is_word(scan, attribute->name, state) || scan_matches(scan, attribute->name.start, "~"))
            return true;
    return false;
}

static int32_t grant_field(const FormPage *forms, const Field *field, MentionKind kind) {
    return grant(forms->packer, forms->page,
                 &(Mention){.kind = kind,
                            .start = (uint32_t)field->name.start,
                            .size = (uint32_t)(field->name.end - field->name.start)});
}

static void show_value(const FormPage *forms, const Field *field, size_t at, WebContext context) {
    replace_with_hole(forms->page, (Range){at, at}, grant_field(forms, field, MENTION_HOLE),
                      context);
}

// Whether `text` starts with what the packer cannot turn into the characters that a browser sends.
static bool starts_unknown(const FormPage *forms, Bytes text) {
    size_t end = 1;
    while (end < text.size && is_name_character(text.data[end]))
        end++;
    if (end > 1 && end < text.size && is_one_of(text.data[0], "&~"))
        return text.data[end] == (text.data[0] == '&' ? ';' : '~');
    return text.data[0] >= 0x80 && !forms->page->is_utf8;
}

// What a browser sends for a choice. The spaces of an option's label are trimmed and joined.
static bool read_choice(const FormPage *forms, Bytes text, bool is_label, Buffer *value) {
    for (bool owes_space = false; text.size;) {
        uint32_t character = 0;
        const size_t entity = read_entity(text, &character);
        if (!entity && starts_unknown(forms, text))
            return false;
        const bool is_gap = is_label && is_space(text.data[0]);
        buffer_add_text(value, owes_space && !is_gap ? " " : "");
        owes_space = is_gap && value->size;
        if (entity)
            buffer_add_utf8(value, character);
        else if (!is_gap)
            buffer_add_byte(value, text.data[0]);
        text = bytes_after(text, MAX(entity, 1));
    }
    return true;
}

// Returns the choice's value, or NULL if it cannot be read.
static const char *show_choice(const FormPage *forms, const Field *field, const Tag *tag) {
    const Scan *const scan = forms->scan;
    const bool is_option = tag != field->tag;
    const Attribute *const given = find_attribute(scan, tag, "value");
    Bytes text = given       ? range_text(scan, given->value)
                 : is_option ? bytes_after(scan->text, tag->end)
                             : bytes_of("on");
    text.size = given ? text.size : bytes_find(text, '<');
    Buffer value = {.arena = forms->packer->arena};
    if (!read_choice(forms, text, !given, &value)) {
        diagnose(forms->packer->diagnostics, DIAG_WEB_FORM, span_of(forms, tag->name),
                 "dsc cannot read this choice's value, so the page will never show it as chosen")
            ->help = "give it a `value` in plain UTF-8 text";
        return NULL;
    }
    const int32_t index = grant_field(forms, field, MENTION_HOLE);
    replace_with_hole(forms->page, (Range){tag->name.end, tag->name.end},
                      variable_with_argument(forms->packer, index, buffer_bytes(&value)),
                      is_option ? CONTEXT_SELECTED : CONTEXT_CHECKED);
    return buffer_text(&value);
}

static void show_options(const FormPage *forms, const Field *field, const Tag *end) {
    Buffer choices = {.arena = forms->packer->arena};
    bool are_all_known = true;
    for (const Tag *option = field->tag + 1; option < end; option++) {
        const char *const value = show_choice(forms, field, option);
        are_all_known &= value != NULL;
        if (value)
            buffer_add(&choices, value, strlen(value) + 1);
    }
    if (are_all_known && choices.size)
        replace_with_hole(forms->page, (Range){field->tag->end, field->tag->end},
                          variable_with_argument(forms->packer,
                                                 grant_field(forms, field, MENTION_HOLE),
                                                 buffer_bytes(&choices)),
                          CONTEXT_UNLISTED);
}

static void complete_select(const FormPage *forms, const Field *field) {
    const Scan *const scan = forms->scan;
    const Tag *const last = &scan->tags.items[scan->tags.count - 1];
    const Tag *end = field->tag + 1;
    if (find_attribute(scan, field->tag, "multiple"))
        diagnose(forms->packer->diagnostics, DIAG_WEB_FORM, span_of(forms, field->name),
                 "a variable holds only one of this list's choices");
    for (; end <= last && is_word(scan, end->name, "option"); end++)
        if (has_state(scan, end, "selected"))
            return;
    show_options(forms, field, end);
}

static void complete_radio(const FormPage *forms, const Field *field) {
    const Scan *const scan = forms->scan;
    EACH (const Field, other, forms->found.fields)
        if (other->form == field->form &&
            bytes_equal(range_text(scan, other->name), range_text(scan, field->name)) &&
            has_state(scan, other->tag, "checked"))
            return;
    show_choice(forms, field, field->tag);
}

static void complete_input(const FormPage *forms, const Field *field) {
    const Scan *const scan = forms->scan;
    const Tag *const form = forms->found.forms.items[field->form];
    const Range type = attribute_value(scan, field->tag, "type");
    const size_t at = field->tag->name.end;
    const bool has_value = find_attribute(scan, field->tag, "value");
    if (is_word(scan, type, "checkbox")) {
        if (!field->is_disabled)
            add_hidden(forms, form, "_unchecked", range_text(scan, field->name));
        insert_text(forms->page, at, has_value ? "" : " value=\"1\"");
        if (!has_state(scan, field->tag, "checked"))
            show_value(forms, field, at, CONTEXT_TICKED);
    } else if (is_word(scan, type, "radio")) {
        complete_radio(forms, field);
    } else if (is_word(scan, type, "password")) {
        add_hidden(forms, form, "_optional", range_text(scan, field->name));
    } else if (is_any_word(scan, type, "file image")) {
        diagnose(forms->packer->diagnostics, DIAG_WEB_FORM, span_of(forms, field->name),
                 "this kind of field sends nothing that a variable can hold");
    } else if (!has_value && !is_any_word(scan, type, "hidden submit reset button")) {
        insert_text(forms->page, at, " value=\"");
        show_value(forms, field, at, CONTEXT_TEXT);
        insert_text(forms->page, at, "\"");
    }
}

// A disabled field is not sent, so it may show what can only be read.
static bool admit_field(const FormPage *forms, const Field *field) {
    const int32_t index = site_variable(forms->packer, range_text(forms->scan, field->name));
    return (index >= 0 && field->is_disabled &&
            forms->packer->variables.items[index].symbol->is_read_only) ||
           grant_field(forms, field, MENTION_FIELD) >= 0;
}

static void complete_field(const FormPage *forms, const Field *field) {
    const Scan *const scan = forms->scan;
    const Tag *const tag = field->tag;
    check_field(forms->packer, forms->page, forms->found.forms.items[field->form], field);
    if (is_word(scan, tag->name, "input")) {
        complete_input(forms, field);
    } else if (is_word(scan, tag->name, "select")) {
        complete_select(forms, field);
    } else if (is_word(scan, tag->name, "textarea") && scan_matches(scan, tag->end, "</")) {
        // A browser drops a first line end, which must not be the value's own.
        insert_text(forms->page, tag->end, "\n");
        show_value(forms, field, tag->end, CONTEXT_TEXT);
    }
}

void complete_forms(Packer *packer, SiteFile *page) {
    const FormPage forms = {packer, page, &page->scan, find_forms(&page->scan)};
    EACH (const Tag *const, form, forms.found.forms)
        complete_form(&forms, *form);
    EACH (const Field, field, forms.found.fields)
        if (admit_field(&forms, field))
            complete_field(&forms, field);
}
