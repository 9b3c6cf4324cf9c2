// Carries settings from one program to another: by name, by index and by role.
//
// A role is a declaration such as `html.password`, which can name a saved variable.
#include "symbols/carry.h"

#include "dsc/characters.h"

enum { LISTED_VALUES = 12, LISTED_VALUE_SIZE = 40 };

#define WARN(carrier, ...) \
    PUSH((carrier)->arena, (carrier)->report->warnings, arena_format((carrier)->arena, __VA_ARGS__))

Carrier carrier_new(Arena *arena, const char *project, const Settings *to, SettingsReport *report) {
    Carrier carrier = {.arena = arena,
                       .to = to,
                       .targets.arena = arena,
                       .sources.arena = arena,
                       .project = project,
                       .report = report};
    for (size_t i = 0; i < to->variables.count; i++)
        names_intern(&carrier.targets, bytes_of(to->variables.items[i].name))->tag =
            (uint32_t)i + 1;
    return carrier;
}

// A variable counts as renamed if its role now belongs to one that has no old value of its own.
const VariableInfo *carrier_target(Carrier *carrier, const char *name) {
    const Name *const same = names_find(&carrier->targets, bytes_of(name));
    if (same)
        return &carrier->to->variables.items[same->tag - 1];
    for (BindingKey key = 0; (uint32_t)key < ROLE_COUNT; key++) {
        const VariableInfo *const heir = settings_in_role(carrier->to, key);
        if (heir && carrier->roles[key] && strcmp(carrier->roles[key], name) == 0 &&
            !names_find(&carrier->sources, bytes_of(heir->name))) {
            names_intern(&carrier->sources, bytes_of(heir->name));
            WARN(carrier, "%s is now %s, which takes the value of %s", setting_name(key),
                 heir->name, name);
            return heir;
        }
    }
    return NULL;
}

// Bytes after the terminator are carried too, because a string may be used as an array.
static bool carry_string(Bytes old, uint8_t *place, size_t room) {
    old = without_trailing_zeros(old);
    size_t size = MIN(old.size, room);
    while (size && size < old.size && size < bytes_find(old, 0) && utf8_continues(old.data[size]))
        size--;
    memset(place, 0, room);
    if (size)
        memcpy(place, old.data, size);
    return size == old.size;
}

// A dimension that a variable lacks has the one index 0, so that Day[3] becomes Day[3,0].
static uint32_t extent(const VariableInfo *variable, uint32_t dimension) {
    return dimension < variable->rank ? variable->dimensions[dimension] : 1;
}

// Where the element with the same indexes is in `to`, or -1 if it has none.
static int64_t matching_element(const VariableInfo *from, uint32_t element,
                                const VariableInfo *to) {
    int64_t flat = 0;
    int64_t stride = 1;
    for (uint32_t i = MAX(from->rank, to->rank); i--; element /= extent(from, i)) {
        if (element % extent(from, i) >= extent(to, i))
            return -1;
        flat += element % extent(from, i) * stride;
        stride *= extent(to, i);
    }
    return flat;
}

static bool carry_numbers(const VariableInfo *from, Bytes old, const VariableInfo *to,
                          uint8_t *place) {
    const size_t old_width = value_width(from->type);
    const size_t width = value_width(to->type);
    bool is_whole = true;
    for (uint32_t element = 0; element < old.size / old_width; element++) {
        const int32_t value = get_signed(old.data + element * old_width, old_width);
        const int64_t index = matching_element(from, element, to);
        if (index >= 0)
            put_unsigned(place + (size_t)index * width, width, (uint32_t)value);
        is_whole &= value == (index >= 0 ? sign_extend((uint32_t)value, width) : 0);
    }
    return is_whole;
}

static bool is_secret(const Carrier *carrier, const VariableInfo *variable) {
    static const BindingKey secrets[] = {KEY_HTTP_PASSWORD, KEY_MAIL_PASSWORD, KEY_AES};
    for (const BindingKey *key = secrets; key < secrets + COUNT_OF(secrets); key++)
        if (variable == settings_in_role(carrier->to, *key) ||
            (carrier->roles[*key] && strcmp(carrier->roles[*key], variable->name) == 0))
            return true;
    return false;
}

static const char *value_summary(const Carrier *carrier, const VariableInfo *variable) {
    Buffer json = {.arena = carrier->arena};
    variable_write_json(variable, settings_value(carrier->to, variable), &json);
    if (is_secret(carrier, variable) || json.size > LISTED_VALUE_SIZE)
        return variable->name;
    return arena_format(carrier->arena, "%s = %s", variable->name, buffer_text(&json));
}

bool carry_value(Carrier *carrier, const VariableInfo *from, Bytes value, const VariableInfo *to) {
    uint8_t *const place = carrier->to->image + to->address;
    const bool is_whole = to->type == VALUE_STRING ? carry_string(value, place, variable_size(to))
                                                   : carry_numbers(from, value, to, place);
    if (without_trailing_zeros(value).size)
        PUSH(carrier->arena, carrier->inherited, value_summary(carrier, to));
    return is_whole;
}

void carrier_finish(const Carrier *carrier) {
    const Strings *const values = &carrier->inherited;
    Buffer list = {.arena = carrier->arena};
    if (!values->count || !carrier->project || strcmp(carrier->project, carrier->to->project) == 0)
        return;
    for (size_t i = 0; i < MIN(values->count, LISTED_VALUES); i++)
        buffer_format(&list, "%s%s", i ? ", " : "", values->items[i]);
    if (values->count > LISTED_VALUES)
        buffer_format(&list, " and %zu more", values->count - LISTED_VALUES);
    WARN(carrier, "the project \"%s\" takes these settings from another, \"%s\": %s",
         carrier->to->project, carrier->project, buffer_text(&list));
}

static void report_loss(Arena *arena, SettingsReport *report, const VariableInfo *variable,
                        const char *fate) {
    PUSH(arena, report->losses,
         arena_format(arena, "%s (%s) is %s", variable->name, variable_type_text(arena, variable),
                      fate));
}

static void carry_variable(Carrier *carrier, const VariableInfo *old, Bytes value) {
    Arena *const arena = carrier->arena;
    const VariableInfo *const next = carrier_target(carrier, old->name);
    const char *const becomes = next ? variable_type_text(arena, next) : NULL;
    if (!next)
        report_loss(arena, carrier->report, old, "dropped");
    else if ((old->type == VALUE_STRING) != (next->type == VALUE_STRING))
        report_loss(arena, carrier->report, old,
                    arena_format(arena, "dropped, because it becomes %s", becomes));
    else if (!carry_value(carrier, old, value, next))
        report_loss(arena, carrier->report, old, arena_format(arena, "cut to fit %s", becomes));
}

// Only a program that declares no password may open a website that had one.
static bool carry_password(Carrier *carrier, const Settings *from, Error *error) {
    const Settings *const to = carrier->to;
    const Bytes password = settings_password(from);
    const VariableInfo *const old = settings_in_role(from, KEY_HTTP_PASSWORD);
    const VariableInfo *const next = settings_in_role(to, KEY_HTTP_PASSWORD);
    const bool is_in_ram = !next && to->roles[KEY_HTTP_PASSWORD].kind == BOUND_STRING;
    const bool was_in_ram = !old && from->roles[KEY_HTTP_PASSWORD].kind == BOUND_STRING;
    if (!password.size || bytes_equal(password, settings_password(to)) || (is_in_ram && was_in_ram))
        return true;
    if (next && password.size > variable_size(next))
        return FAIL(error, STATUS_PROJECT,
                    "the website's password has %zu bytes, and %s holds only %u; make it larger, "
                    "or set a shorter password first; nothing was changed",
                    password.size, next->name, variable_size(next));
    if (next && !settings_password(to).size) {
        carry_string(password, to->image + next->address, variable_size(next));
        WARN(carrier, "html.password is now %s, which takes the website's password", next->name);
    } else if (next) {
        WARN(carrier, "the website's password changes to what %s holds", next->name);
    } else if (is_in_ram) {
        WARN(carrier, "html.password is now in RAM, so the website is open until the program "
                      "gives it a value");
    } else if (!settings_password(to).size) {
        WARN(carrier, "the program has no html.password, so the website is now open to all");
    }
    return true;
}

// A program's first-boot defaults have run already, and so will not reach these.
static void list_additions(const Carrier *carrier, const Settings *from) {
    const Settings *const to = carrier->to;
    if (!carrier->inherited.count || strcmp(from->project, to->project) != 0)
        return;
    EACH (const VariableInfo, next, to->variables)
        if (!names_find(&carrier->sources, bytes_of(next->name)) &&
            !without_trailing_zeros(settings_value(to, next)).size)
            PUSH(carrier->arena, carrier->report->additions, next->name);
}

// A value that is all zeros is what a new variable starts with, so dropping it loses nothing.
bool settings_carry(Arena *arena, const Settings *from, const Settings *to, SettingsReport *report,
                    Error *error) {
    Carrier carrier = carrier_new(arena, from->project, to, report);
    EACH (const VariableInfo, old, from->variables)
        names_intern(&carrier.sources, bytes_of(old->name));
    for (BindingKey key = 0; (uint32_t)key < ROLE_COUNT; key++) {
        const VariableInfo *const holder = settings_in_role(from, key);
        carrier.roles[key] = holder ? holder->name : NULL;
    }
    EACH (const VariableInfo, old, from->variables)
        if (without_trailing_zeros(settings_value(from, old)).size)
            carry_variable(&carrier, old, settings_value(from, old));
    carrier_finish(&carrier);
    const bool is_carried = carry_password(&carrier, from, error);
    list_additions(&carrier, from);
    return is_carried;
}

void settings_erase(Arena *arena, const Settings *from, SettingsReport *report) {
    EACH (const VariableInfo, old, from->variables)
        if (without_trailing_zeros(settings_value(from, old)).size)
            report_loss(arena, report, old, "dropped");
}
