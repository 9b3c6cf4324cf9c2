// Finds a page's forms that go to dscript.cgi, and the fields that a browser sends with each.
#include "dsc/characters.h"
#include "webpack/packer.h"

// An action that names a host goes to another board, whose variables are not this program's.
static bool goes_to_commands(const Scan *scan, const Tag *form) {
    Bytes action = range_text(scan, attribute_value(scan, form, "action"));
    action.size = MIN(bytes_find(action, '?'), bytes_find(action, '#'));
    action = without_final_spaces(action);
    while (action.size && is_space(action.data[0]))
        action = bytes_after(action, 1);
    WebPath path = {0};
    return !bytes_start_with(action, "//") && bytes_find(action, ':') == action.size &&
           web_path_follow(&path, action) &&
           bytes_equal(web_path_name(&path), bytes_of("dscript.cgi"));
}

// A field belongs to the form that its `form` attribute names, or else to the one around it.
static void add_field(const Scan *scan, Forms *found, const Tag *around, Field field) {
    const Attribute *const owner = find_attribute(scan, field.tag, "form");
    field.name = attribute_value(scan, field.tag, "name");
    if (field.name.start == field.name.end ||
        is_any_word(scan, field.name, "_form _unchecked _optional"))
        return;
    for (; field.form < found->forms.count; field.form++) {
        const Tag *const form = found->forms.items[field.form];
        if (owner ? bytes_equal(range_text(scan, owner->value),
                                range_text(scan, attribute_value(scan, form, "id")))
                  : form == around) {
            PUSH(scan->arena, found->fields, field);
            return;
        }
    }
}

static void find_fields(const Scan *scan, Forms *found) {
    const Tag *around = NULL;
    size_t disabled_sets = 0; // The open fieldsets, counted from the outermost disabled one.
    EACH (const Tag, tag, scan->tags) {
        const bool is_disabled = disabled_sets || find_attribute(scan, tag, "disabled");
        if (is_word(scan, tag->name, "form") && !around)
            around = tag;
        else if (is_word(scan, tag->name, "/form"))
            around = NULL;
        else if (is_word(scan, tag->name, "fieldset"))
            disabled_sets += is_disabled;
        else if (is_word(scan, tag->name, "/fieldset"))
            disabled_sets -= disabled_sets > 0;
        else if (is_any_word(scan, tag->name, "input select textarea button"))
            add_field(scan, found, around, (Field){.tag = tag, .is_disabled = is_disabled});
    }
}

Forms find_forms(const Scan *scan) {
    Forms found = {0};
    EACH (const Tag, tag, scan->tags)
        if (is_word(scan, tag->name, "form") && goes_to_commands(scan, tag))
            PUSH(scan->arena, found.forms, tag);
    if (found.forms.count)
        find_fields(scan, &found);
    return found;
}
