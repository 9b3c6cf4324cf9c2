// Changes a form as a user could, and encodes it as a browser would.
#include "dsc/characters.h"
#include "dsc/os/files.h"
#include "tools/testrun/form.h"

typedef struct {
    const char *name, *value;
} Change;

typedef VECTOR(Change) Changes;

static const char *decoded(Arena *arena, Bytes encoded) {
    Buffer text = {.arena = arena};
    while (encoded.size)
        buffer_add_byte(&text, take_decoded(&encoded));
    return strlen(buffer_text(&text)) == text.size ? buffer_text(&text) : NULL;
}

static bool read_changes(Arena *arena, Bytes text, Changes *changes, Error *error) {
    for (; text.size; text = bytes_after(text, bytes_find(text, '&') + 1)) {
        const Bytes pair = {text.data, bytes_find(text, '&')};
        const size_t equals = bytes_find(pair, '=');
        const Change change = {decoded(arena, (Bytes){pair.data, equals}),
                               decoded(arena, bytes_after(pair, equals + 1))};
        if (!equals || equals == pair.size || !change.name || !change.value)
            return FAIL(error, STATUS_PROJECT,
                        "cannot take \"%.*s\": write Name=value, with %%26 for an & in the value",
                        (int)pair.size, (const char *)pair.data);
        PUSH(arena, *changes, change);
    }
    return true;
}

static bool is_text(const char *text, const char *wanted) {
    return text && strcmp(text, wanted) == 0;
}

static bool means_on(const char *value) {
    return is_text(value, "1") || (value && compare_any_case(value, "on") == 0);
}

static bool means_off(const char *value) {
    return is_text(value, "0") || (value && compare_any_case(value, "off") == 0);
}

// How well the control takes the value, or 0 if it cannot. A hidden field ranks lowest, since pages
// put one before a checkbox of the same name.
static unsigned fitness(const Control *control, const char *value) {
    enum { UNFIT, AS_IT_IS, BY_MEANING, EXACTLY };
    if (control->is_disabled)
        return UNFIT;
    if (control->kind == CONTROL_FIXED)
        return is_text(control->value, value) ? AS_IT_IS : UNFIT;
    if (control->kind == CONTROL_TEXT || is_text(control->value, value))
        return EXACTLY;
    const bool is_meant = control->kind == CONTROL_CHECKBOX
                              ? means_on(value) || means_off(value)
                              : (means_on(value) && means_on(control->value)) ||
                                    (means_off(value) && means_off(control->value));
    return is_meant || is_text(control->label, value) ? BY_MEANING : UNFIT;
}

static bool report_missing(Arena *arena, const PageForm *form, const char *name, Error *error) {
    Strings names = {0};
    Buffer list = {.arena = arena};
    EACH (const Control, control, form->controls) {
        if (!*control->name || *control->name == '_' || strings_contain(&names, control->name))
            continue;
        buffer_format(&list, "%s%s", names.count ? ", " : "; it has ", control->name);
        PUSH(arena, names, control->name);
    }
    return FAIL(error, STATUS_PROJECT, "has no field \"%s\" in its form%s", name,
                buffer_text(&list));
}

static bool report_unfit(Arena *arena, const PageForm *form, Change change, Error *error) {
    Buffer offers = {.arena = arena};
    bool exists = false;
    EACH (const Control, control, form->controls) {
        if (!is_text(control->name, change.name))
            continue;
        exists = true;
        if (control->is_disabled || control->kind == CONTROL_FIXED || !control->value)
            continue;
        buffer_format(&offers, "%s\"%s\"%s", offers.size ? ", " : "", control->value,
                      control->kind == CONTROL_CHECKBOX ? ", \"off\"" : "");
    }
    if (!exists)
        return report_missing(arena, form, change.name, error);
    if (!offers.size)
        return FAIL(error, STATUS_PROJECT,
                    "does not let a user change %s: it is hidden, read-only or disabled",
                    change.name);
    return FAIL(error, STATUS_PROJECT, "does not offer \"%s\" for %s, only %s", change.value,
                change.name, buffer_text(&offers));
}

static bool make_change(Arena *arena, PageForm *form, Change change, Error *error) {
    Control *best = NULL;
    EACH (Control, control, form->controls)
        if (is_text(control->name, change.name) &&
            fitness(control, change.value) > (best ? fitness(best, change.value) : 0))
            best = control;
    if (!best)
        return report_unfit(arena, form, change, error);
    EACH (Control, rival, form->controls) {
        if (best->kind == CONTROL_BUTTON && rival->kind == CONTROL_BUTTON && rival->is_on)
            return FAIL(error, STATUS_PROJECT, "can have only one button pressed, not %s and %s",
                        rival->name, best->name);
        if (best->kind == CONTROL_CHOICE && rival->kind == CONTROL_CHOICE &&
            is_text(rival->name, best->name))
            rival->is_on = false;
    }
    if (best->kind == CONTROL_TEXT)
        best->value = change.value;
    best->is_on = best->kind != CONTROL_CHECKBOX || is_text(best->value, change.value) ||
                  !means_off(change.value);
    return true;
}

// Makes the changes to a copy of the form's controls, and returns how many could be made.
static size_t make_changes(Arena *arena, PageForm *form, const Changes *changes, Error *error) {
    const Controls original = form->controls;
    size_t made = 0;
    form->controls = (Controls){0};
    EACH (const Control, control, original)
        PUSH(arena, form->controls, *control);
    EACH (const Change, change, *changes)
        made += make_change(arena, form, *change, error);
    return made;
}

static size_t count_known_names(const PageForm *form, const Changes *changes) {
    size_t count = 0;
    EACH (const Change, change, *changes) {
        bool is_known = false;
        EACH (const Control, control, form->controls)
            is_known |= is_text(control->name, change->name);
        count += is_known;
    }
    return count;
}

static bool is_for_board(const PageForm *form) {
    return find_any_case(form->action, "dscript.cgi");
}

// If no form takes the changes, the error is that of the one with most of their names.
static bool choose_form(Arena *arena, const PageForms *forms, const char *id,
                        const Changes *changes, PageForm *chosen, Error *error) {
    size_t takers = 0;
    size_t most_known = 0;
    error_set(error, STATUS_PROJECT, "has no form%s%s whose action is dscript.cgi", *id ? " #" : "",
              id);
    EACH (const PageForm, form, *forms) {
        if (!is_for_board(form) || (*id && !is_text(form->id, id) && !is_text(form->name, id)))
            continue;
        PageForm filled = *form;
        Error refusal = {0};
        if (make_changes(arena, &filled, changes, &refusal) == changes->count) {
            *chosen = filled;
            takers++;
        } else if (count_known_names(form, changes) + 1 > most_known) {
            most_known = count_known_names(form, changes) + 1;
            *error = refusal;
        }
    }
    if (takers > 1)
        error_set(error, STATUS_PROJECT,
                  "has %zu forms that fit; give one an id, and add #id to the page's name", takers);
    return takers == 1;
}

// Returns the button that sends the form: the one that a change pressed, or else the first, as with
// the Enter key.
static const Control *press_button(PageForm *form) {
    Control *first = NULL;
    EACH (Control, control, form->controls) {
        if (control->kind == CONTROL_BUTTON && control->is_on)
            return control;
        if (control->kind == CONTROL_BUTTON && !control->is_disabled && !first)
            first = control;
    }
    if (first)
        first->is_on = true;
    return first;
}

static void add_encoded(Buffer *out, const char *text) {
    for (; *text; text++) {
        if (is_name_character(*text) || is_one_of(*text, "*-."))
            buffer_add_byte(out, (uint8_t)*text);
        else if (*text == ' ')
            buffer_add_byte(out, '+');
        else if (!is_one_of(*text, "\r\n"))
            buffer_format(out, "%%%02X", (uint8_t)*text);
        else if (*text == '\n' || text[1] != '\n')
            buffer_add_text(out, "%0D%0A");
    }
}

static bool encode_fields(const PageForm *form, Buffer *out, Error *error) {
    EACH (const Control, control, form->controls) {
        if (!control->is_on || control->is_disabled || !*control->name)
            continue;
        if (!control->value)
            return FAIL(error, STATUS_PROJECT,
                        "gives %s a named character that tests do not know; write it as itself",
                        control->name);
        buffer_add_text(out, out->size ? "&" : "");
        add_encoded(out, control->name);
        buffer_add_byte(out, '=');
        add_encoded(out, control->value);
    }
    return true;
}

bool form_fill(Arena *arena, const PageForms *forms, const char *id, Bytes changes,
               Submission *submission, Error *error) {
    Changes wanted = {0};
    PageForm form = {0};
    Buffer fields = {.arena = arena};
    if (!read_changes(arena, changes, &wanted, error) ||
        !choose_form(arena, forms, id, &wanted, &form, error))
        return false;
    const Control *const button = press_button(&form);
    if (!encode_fields(&form, &fields, error))
        return false;
    *submission = (Submission){
        .action = button && button->action ? button->action : form.action,
        .is_post =
            compare_any_case(button && button->method ? button->method : form.method, "post") == 0,
        .fields = buffer_bytes(&fields)};
    return true;
}
