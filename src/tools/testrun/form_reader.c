// Finds a page's forms, and the state in which a browser first shows their controls.
#include "dsc/base/text.h"
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "tools/testrun/form.h"
#include "tools/testrun/markup.h"
#include <stdlib.h>

enum { RANGE_DEFAULT_MAX = 100 };

typedef struct {
    Arena *arena;
    PageTag tag;
    PageForms forms;
    Controls controls;
    size_t form;               // The open one, counted from 1.
    size_t disabled_fieldsets; // How many are open, from the outermost that is disabled.

    Control list; // What the options of the open <select> share. Its name is NULL outside one.
    size_t first_option;
    bool is_drop_down, is_group_disabled;
} Reader;

static bool has(const Reader *reader, const char *name) {
    return tag_attribute(reader->arena, &reader->tag, name, NULL);
}

static const char *written(const Reader *reader, const char *name, const char *fallback) {
    return tag_attribute(reader->arena, &reader->tag, name, fallback);
}

static const char *value_or(const Reader *reader, const char *fallback) {
    return markup_decode(reader->arena, written(reader, "value", fallback));
}

static bool has_type(const Reader *reader, const char *type) {
    return compare_any_case(written(reader, "type", ""), type) == 0;
}

static Control control_of(const Reader *reader, ControlKind kind, const char *value) {
    return (Control){.kind = kind == CONTROL_TEXT && has(reader, "readonly") ? CONTROL_FIXED : kind,
                     .name = written(reader, "name", ""),
                     .value = value,
                     .action = written(reader, "formaction", NULL),
                     .method = written(reader, "formmethod", NULL),
                     .is_on = kind <= CONTROL_FIXED ||
                              (kind != CONTROL_BUTTON && has(reader, "checked")),
                     .is_disabled = reader->disabled_fieldsets || has(reader, "disabled"),
                     .owner = written(reader, "form", NULL),
                     .form = reader->form};
}

static void add_control(Reader *reader, ControlKind kind, const char *value) {
    PUSH(reader->arena, reader->controls, control_of(reader, kind, value));
}

static int64_t whole_number(const Reader *reader, const char *name, int64_t fallback) {
    const char *const text = written(reader, name, "");
    char *end = NULL;
    const int64_t number = strtoll(text, &end, 10);
    return *text && !*end && number >= INT32_MIN && number <= INT32_MAX ? number : fallback;
}

// A slider can stand only on one of its steps, whatever value the page gives it.
static const char *slider_value(const Reader *reader) {
    const int64_t least = whole_number(reader, "min", 0);
    const int64_t most = MAX(whole_number(reader, "max", RANGE_DEFAULT_MAX), least);
    const int64_t step = MAX(whole_number(reader, "step", 1), 1);
    const int64_t wanted = whole_number(reader, "value", least + (most - least + 1) / 2);
    const int64_t base = whole_number(reader, "min", whole_number(reader, "value", 0));
    const int64_t first = least + ((base - least) % step + step) % step;
    const int64_t steps =
        MIN((MAX(wanted, first) - first + step / 2) / step, (most - first) / step);
    return arena_format(reader->arena, "%lld", (long long)(first + steps * step));
}

static const char *without_line_ends(Arena *arena, const char *text) {
    Buffer line = {.arena = arena};
    for (const char *at = text; at && *at; at++)
        if (!is_one_of(*at, "\r\n"))
            buffer_add_byte(&line, (uint8_t)*at);
    return text ? buffer_text(&line) : NULL;
}

static void read_input(Reader *reader) {
    if (has_type(reader, "checkbox"))
        add_control(reader, CONTROL_CHECKBOX, value_or(reader, "on"));
    else if (has_type(reader, "radio"))
        add_control(reader, CONTROL_CHOICE, value_or(reader, "on"));
    else if (has_type(reader, "hidden"))
        add_control(reader, CONTROL_FIXED, value_or(reader, ""));
    else if (has_type(reader, "submit"))
        add_control(reader, CONTROL_BUTTON, value_or(reader, "Submit"));
    else if (has_type(reader, "range"))
        add_control(reader, CONTROL_TEXT, slider_value(reader));
    else if (!has_type(reader, "button") && !has_type(reader, "reset") &&
             !has_type(reader, "image"))
        add_control(reader, CONTROL_TEXT, without_line_ends(reader->arena, value_or(reader, "")));
}

static void read_text_area(Reader *reader) {
    const Bytes text = bytes_after(reader->tag.text, bytes_start_with(reader->tag.text, "\n"));
    add_control(reader, CONTROL_TEXT,
                markup_decode(reader->arena, arena_copy(reader->arena, text.data, text.size)));
}

// An option's text is trimmed, and each run of blanks in it becomes one space.
static const char *option_label(const Reader *reader) {
    const Bytes text = reader->tag.text;
    Buffer label = {.arena = reader->arena};
    for (size_t i = 0; i < text.size; i++) {
        if (is_one_of(text.data[i], HTML_BLANKS))
            continue;
        if (label.size && is_one_of(text.data[i - 1], HTML_BLANKS))
            buffer_add_byte(&label, ' ');
        buffer_add_byte(&label, text.data[i]);
    }
    return buffer_text(&label);
}

static void open_list(Reader *reader) {
    const bool takes_many = has(reader, "multiple");
    reader->list = control_of(reader, takes_many ? CONTROL_CHECKBOX : CONTROL_CHOICE, "");
    reader->first_option = reader->controls.count;
    reader->is_drop_down = !takes_many && whole_number(reader, "size", 1) <= 1;
    reader->is_group_disabled = false;
}

static void read_option(Reader *reader) {
    Control option = reader->list;
    option.label = markup_decode(reader->arena, option_label(reader));
    option.value = value_or(reader, option_label(reader));
    option.is_on = has(reader, "selected");
    option.is_disabled |= reader->is_group_disabled || has(reader, "disabled");
    PUSH(reader->arena, reader->controls, option);
}

// A drop-down list with nothing selected shows its first option that can be chosen.
static void close_list(Reader *reader) {
    Control *first = NULL;
    bool has_selection = false;
    for (size_t i = reader->first_option; i < reader->controls.count; i++) {
        Control *const option = &reader->controls.items[i];
        has_selection |= option->is_on;
        first = first || option->is_disabled ? first : option;
    }
    if (reader->is_drop_down && first && !has_selection)
        first->is_on = true;
    reader->list.name = NULL;
}

static void read_tag_in_list(Reader *reader) {
    if (tag_is(&reader->tag, "option"))
        read_option(reader);
    else if (tag_is(&reader->tag, "optgroup") || tag_is(&reader->tag, "/optgroup"))
        reader->is_group_disabled = has(reader, "disabled");
    else if (tag_is(&reader->tag, "/select"))
        close_list(reader);
}

static void open_form(Reader *reader) {
    PUSH(reader->arena, reader->forms,
         (PageForm){.id = written(reader, "id", ""),
                    .name = written(reader, "name", ""),
                    .action = written(reader, "action", ""),
                    .method = written(reader, "method", "get")});
    reader->form = reader->forms.count;
}

static void read_tag(Reader *reader) {
    const PageTag *const tag = &reader->tag;
    if (reader->list.name)
        read_tag_in_list(reader);
    else if (tag_is(tag, "form") && !reader->form)
        open_form(reader);
    else if (tag_is(tag, "/form"))
        reader->form = 0;
    else if (tag_is(tag, "fieldset") && (reader->disabled_fieldsets || has(reader, "disabled")))
        reader->disabled_fieldsets++;
    else if (tag_is(tag, "/fieldset") && reader->disabled_fieldsets)
        reader->disabled_fieldsets--;
    else if (tag_is(tag, "input"))
        read_input(reader);
    else if (tag_is(tag, "textarea"))
        read_text_area(reader);
    else if (tag_is(tag, "select"))
        open_list(reader);
    else if (tag_is(tag, "button") && !has_type(reader, "button") && !has_type(reader, "reset"))
        add_control(reader, CONTROL_BUTTON, value_or(reader, ""));
}

// Of the choices with one name, the last that is marked wins.
static void join_form(Arena *arena, PageForm *form, const Control *control) {
    EACH (Control, earlier, form->controls)
        if (control->is_on && control->kind == CONTROL_CHOICE && earlier->kind == CONTROL_CHOICE &&
            strcmp(earlier->name, control->name) == 0)
            earlier->is_on = false;
    PUSH(arena, form->controls, *control);
}

PageForms forms_read(Arena *arena, Bytes page) {
    Reader reader = {.arena = arena};
    for (page = text_with_plain_line_ends(arena, page); take_tag(arena, &page, &reader.tag);)
        read_tag(&reader);
    for (size_t i = 0; i < reader.forms.count; i++)
        EACH (const Control, control, reader.controls)
            if (control->owner ? strcmp(control->owner, reader.forms.items[i].id) == 0
                               : control->form == i + 1)
                join_form(arena, &reader.forms.items[i], control);
    return reader.forms;
}
