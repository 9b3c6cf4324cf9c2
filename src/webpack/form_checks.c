// Warns of a field that a form could never save, or would send in the open.
#include "dsc/characters.h"
#include "webpack/packer.h"

// A `~Name~` or an entity may well become a number.
static bool may_be_number(const Scan *scan, Range value) {
    const Bytes text = without_final_spaces(range_text(scan, value));
    const size_t start = MIN(skip_spaces(scan, value.start) - value.start, text.size);
    if (start == text.size)
        return false;
    if (bytes_find(text, '~') < text.size || bytes_find(text, '&') < text.size ||
        is_any_word(scan, (Range){value.start + start, value.start + text.size}, "on off"))
        return true;
    for (size_t at = start; at < text.size; at++)
        if (!is_digit(text.data[at]) && !is_one_of(text.data[at], "+-, "))
            return false;
    return true;
}

// Whether a tag sends a value that the user cannot change. It is then in `value`.
static bool sends_fixed_value(const Scan *scan, const Tag *tag, Range *value) {
    const Attribute *const given = find_attribute(scan, tag, "value");
    const Range type = attribute_value(scan, tag, "type");
    *value = given ? given->value : (Range){tag->end, tag->end};
    if (find_attribute(scan, tag, "disabled"))
        return false;
    if (is_word(scan, tag->name, "option") && !given)
        value->end = find_any(scan, tag->end, "<");
    if (is_word(scan, tag->name, "option"))
        return value->end > value->start; // An empty one asks the user to choose.
    if (is_word(scan, tag->name, "button"))
        return !is_any_word(scan, type, "button reset");
    return is_word(scan, type, "submit") || (given && is_any_word(scan, type, "checkbox radio"));
}

static void check_number(const Packer *packer, SiteFile *page, const Tag *tag,
                         const Symbol *variable) {
    Range value;
    if (sends_fixed_value(&page->scan, tag, &value) && !may_be_number(&page->scan, value))
        diagnose(packer->diagnostics, DIAG_WEB_FORM,
                 span_in_file(packer, page, tag->name.start, tag->name.end - tag->name.start),
                 "this sends no number for `%s`, so the board will refuse the form",
                 variable->name->text)
            ->help = "give it a number, as in value=\"1\"";
}

void check_field(Packer *packer, SiteFile *page, const Tag *form, const Field *field) {
    const Scan *const scan = &page->scan;
    const Tag *const last = &scan->tags.items[scan->tags.count - 1];
    const int32_t index = site_variable(packer, range_text(scan, field->name));
    if (index < 0 || field->is_disabled)
        return;
    if (is_word(scan, attribute_value(scan, field->tag, "type"), "password") &&
        !is_word(scan, attribute_value(scan, form, "method"), "post"))
        diagnose(packer->diagnostics, DIAG_WEB_FORM,
                 span_in_file(packer, page, field->name.start, field->name.end - field->name.start),
                 "this password will appear in the address, and in the browser's history")
            ->help = "give the form method=\"post\"";
    const Symbol *const variable = packer->variables.items[index].symbol;
    if (variable->kind == SYMBOL_VARIABLE && variable->type == VALUE_STRING)
        return;
    check_number(packer, page, field->tag, variable);
    if (is_word(scan, field->tag->name, "select"))
        for (const Tag *tag = field->tag + 1; tag <= last && is_word(scan, tag->name, "option");
             tag++)
            check_number(packer, page, tag, variable);
}
