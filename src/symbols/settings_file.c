// Writes and reads settings as the JSON that runtime-spec/storage.md specifies.
#include "dsc/characters.h"
#include "symbols/carry.h"

enum { SETTINGS_FORMAT = 1 };

// The text that the JSON form of a string reads back as.
static Bytes text_as_saved(Arena *arena, Bytes stored) {
    Buffer text = {.arena = arena};
    stored.size = bytes_find(stored, 0);
    for (uint32_t character = 0; stored.size;) {
        stored = bytes_after(stored, utf8_decode(stored, &character));
        buffer_add_utf8(&text, character);
    }
    return buffer_bytes(&text);
}

static void begin_entry(const char *key, Buffer *out) {
    buffer_add_separator(out);
    buffer_format(out, "\n    \"%s\": ", key);
}

static void end_table(Buffer *out) {
    buffer_add_text(out, out->data[out->size - 1] == '{' ? "}" : "\n  }");
}

static void write_exact_bytes(const Settings *settings, Buffer *out) {
    buffer_add_text(out, ",\n  \"$bytes\": {");
    EACH (const VariableInfo, variable, settings->variables) {
        const Bytes stored = without_trailing_zeros(settings_value(settings, variable));
        if (variable->type != VALUE_STRING ||
            bytes_equal(stored, text_as_saved(out->arena, stored)))
            continue;
        begin_entry(variable->name, out);
        buffer_add_byte(out, '"');
        for (size_t i = 0; i < stored.size; i++)
            buffer_format(out, "%02x", stored.data[i]);
        buffer_add_byte(out, '"');
    }
    end_table(out);
}

static void write_shapes(const Settings *settings, Buffer *out) {
    buffer_add_text(out, ",\n  \"$shapes\": {");
    EACH (const VariableInfo, variable, settings->variables) {
        if (variable->type == VALUE_STRING || !variable->rank)
            continue;
        begin_entry(variable->name, out);
        for (uint32_t i = 0; i < variable->rank; i++)
            buffer_format(out, "%c%u", i ? ',' : '[', variable->dimensions[i]);
        buffer_add_byte(out, ']');
    }
    end_table(out);
}

static void write_roles(const Settings *settings, Buffer *out) {
    buffer_add_text(out, ",\n  \"$roles\": {");
    for (BindingKey key = 0; (uint32_t)key < ROLE_COUNT; key++) {
        const VariableInfo *const variable = settings_in_role(settings, key);
        if (!variable)
            continue;
        begin_entry(setting_name(key), out);
        buffer_add_json(out, bytes_of(variable->name));
    }
    end_table(out);
}

void settings_write_json(const Settings *settings, Buffer *out) {
    buffer_format(out, "{\n  \"$format\": %d,\n  \"$project\": ", SETTINGS_FORMAT);
    buffer_add_json(out, bytes_of(settings->project));
    EACH (const VariableInfo, variable, settings->variables) {
        buffer_format(out, ",\n  \"%s\": ", variable->name);
        variable_write_json(variable, settings_value(settings, variable), out);
    }
    write_exact_bytes(settings, out);
    write_shapes(settings, out);
    write_roles(settings, out);
    buffer_add_text(out, "\n}\n");
}

// The exact bytes count only while they agree with the text, so that editing the text works.
static bool read_string(Carrier *carrier, const Json *root, const Json *item,
                        const VariableInfo *target, Error *error) {
    Buffer exact = {.arena = carrier->arena};
    GivenValue value;
    if (!hexadecimal_parse(json_text(json_member(root, "$bytes"), item->key, ""), &exact))
        return FAIL(error, STATUS_PROJECT, "the entry for %s in \"$bytes\" is not hexadecimal",
                    item->key);
    if (exact.size && json_is(item, JSON_TEXT) &&
        bytes_equal(text_as_saved(carrier->arena, buffer_bytes(&exact)), bytes_of(item->text)))
        value = (GivenValue){buffer_bytes(&exact), NULL};
    else if (!value_from_json(carrier->arena, target, item, &value, error))
        return false;
    if (carry_value(carrier, target, value.bytes, target))
        return true;
    PUSH(carrier->arena, carrier->report->warnings,
         arena_format(carrier->arena, "%s has no room for the bytes that follow its text",
                      target->name));
    return bytes_find(value.bytes, 0) <= variable_size(target) ||
           FAIL(error, STATUS_PROJECT, "%s holds %u bytes of text, not %zu", target->name,
                variable_size(target), bytes_find(value.bytes, 0));
}

static bool read_shape(const Json *shape, VariableInfo *source) {
    uint64_t count = 1;
    source->rank = 0;
    JSON_EACH (dimension, shape) {
        int64_t length = 0;
        if (source->rank == COUNT_OF(source->dimensions) || !json_to_integer(dimension, &length) ||
            length < 1 || (count *= (uint64_t)length) > SETTINGS_LIMIT)
            return false;
        source->dimensions[source->rank++] = (uint32_t)length;
    }
    return json_is(shape, JSON_LIST) && source->rank;
}

static uint32_t element_count(const VariableInfo *variable) {
    return variable_size(variable) / value_width(variable->type);
}

// Gives `source`, a copy of the target, the shape that the file's numbers have. A flat list for a
// table can be laid out only if the file records its shape or it fills the table exactly.
static bool find_shape(const Carrier *carrier, const Json *root, const Json *item,
                       VariableInfo *source, Error *error) {
    const Json *const shape = json_member(json_member(root, "$shapes"), item->key);
    const uint32_t count = json_is(item, JSON_LIST) ? (uint32_t)json_count(item) : 1;
    if (shape && !read_shape(shape, source))
        return FAIL(error, STATUS_PROJECT, "the entry for %s in \"$shapes\" is not a list of sizes",
                    item->key);
    if (source->rank > 1 && json_is(item, JSON_LIST))
        return count == element_count(source) ||
               FAIL(error, STATUS_PROJECT,
                    "%s has %u numbers, where %s needs %u: give them all, or give the sizes that "
                    "they were saved with, as in \"$shapes\": {\"%s\": [2, 3]}",
                    item->key, count, variable_type_text(carrier->arena, source),
                    element_count(source), item->key);
    if (!shape && count < element_count(source))
        PUSH(carrier->arena, carrier->report->warnings,
             arena_format(carrier->arena,
                          "the file gives only the first %u of the %u numbers of %s; the rest "
                          "keep their values",
                          count, element_count(source), item->key));
    source->rank = json_is(item, JSON_LIST) ? 1 : 0;
    source->dimensions[0] = count;
    return true;
}

static bool read_numbers(Carrier *carrier, const Json *root, const Json *item,
                         const VariableInfo *target, Error *error) {
    VariableInfo source = *target;
    GivenValue value;
    if (json_is(item, JSON_LIST) && !item->first)
        return FAIL(error, STATUS_PROJECT, "the list for %s is empty", item->key);
    if (!find_shape(carrier, root, item, &source, error) ||
        !value_from_json(carrier->arena, &source, item, &value, error))
        return false;
    if (value.warning)
        PUSH(carrier->arena, carrier->report->warnings, value.warning);
    return carry_value(carrier, &source, value.bytes, target) ||
           FAIL(error, STATUS_PROJECT, "%s is %s, which has no room for all of the file's %s",
                target->name, variable_type_text(carrier->arena, target),
                variable_type_text(carrier->arena, &source));
}

static bool refuse_name(const Carrier *carrier, const char *name, Error *error) {
    Suggestion nearest = {.word = name};
    EACH (const VariableInfo, variable, carrier->to->variables)
        suggestion_offer(&nearest, variable->name);
    return FAIL(error, STATUS_PROJECT, "%s is not an EEPROM or flash variable of the program%s",
                name,
                nearest.best ? arena_format(carrier->arena, " (did you mean %s?)", nearest.best)
                             : " (rename it in the file, or take it out)");
}

static bool read_setting(Carrier *carrier, const Json *root, const Json *item, Error *error) {
    const VariableInfo *const target = carrier_target(carrier, item->key);
    if (!target)
        return refuse_name(carrier, item->key, error);
    return target->type == VALUE_STRING ? read_string(carrier, root, item, target, error)
                                        : read_numbers(carrier, root, item, target, error);
}

// Adds the keys of an object to `keys`. A repeated key is refused, since JSON readers disagree on
// which of the two counts.
static bool collect_keys(const Json *object, Names *keys, Error *error) {
    JSON_EACH (item, object) {
        Names inner = {.arena = keys->arena};
        if (names_intern(keys, bytes_of(item->key))->tag++)
            return FAIL(error, STATUS_PROJECT, "%s is given twice", item->key);
        if (json_is(item, JSON_OBJECT) && !collect_keys(item, &inner, error))
            return false;
    }
    return true;
}

bool settings_read_json(Arena *arena, const Json *root, const Settings *settings, Strings *warnings,
                        Error *error) {
    const int64_t format = json_integer(root, "$format", SETTINGS_FORMAT);
    SettingsReport report = {.warnings = *warnings};
    Carrier carrier = carrier_new(arena, json_text(root, "$project", NULL), settings, &report);
    if (format != SETTINGS_FORMAT)
        return FAIL(error, STATUS_PROJECT, "it has settings format %lld, %s", (long long)format,
                    format > SETTINGS_FORMAT ? "from a newer version of dsc"
                                             : "which does not exist");
    if (!collect_keys(root, &carrier.sources, error))
        return false;
    for (BindingKey key = KEY_HOSTNAME; (uint32_t)key < ROLE_COUNT; key++)
        carrier.roles[key] = json_text(json_member(root, "$roles"), setting_name(key), NULL);
    Buffer faults = {.arena = arena};
    JSON_EACH (item, root)
        if (item->key[0] != '$' && !read_setting(&carrier, root, item, error))
            buffer_format(&faults, "%s%s", faults.size ? "; " : "", error->message);
    carrier_finish(&carrier);
    *warnings = report.warnings;
    return !faults.size || FAIL(error, STATUS_PROJECT, "%s", buffer_text(&faults));
}
