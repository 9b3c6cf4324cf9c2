// Carrying settings from one program to another by name, and keeping them as JSON.
#include "dsc/settings.h"

#include "dsc/characters.h"

enum { SETTINGS_FORMAT = 1, HEADING_SIZE = 64 };

Digest settings_layout(const DebugInfo *info) {
    Digest layout = {0};
    EACH (const VariableInfo, variable, info->globals) {
        if (!variable_is_saved(variable))
            continue;
        uint8_t shape[24];
        put32(shape, variable->address);
        put32(shape + 4, variable->type);
        for (size_t i = 0; i < COUNT_OF(variable->dimensions); i++)
            put32(shape + 8 + 4 * i, variable->dimensions[i]);
        layout.crc = checksum_crc(checksum_crc(layout.crc, bytes_of(variable->name)),
                                  (Bytes){shape, sizeof shape});
        layout.rolling = layout.rolling * ROLLING_FACTOR + layout.crc;
    }
    return layout;
}

uint32_t settings_size(const DebugInfo *info) {
    uint32_t size = 0;
    EACH (const VariableInfo, variable, info->globals)
        if (variable_is_saved(variable))
            size = MAX(size, variable->address + variable_size(variable));
    return size;
}

static Bytes stored_in(const VariableInfo *variable, const uint8_t *image) {
    return (Bytes){image + variable->address, variable_size(variable)};
}

static Bytes without_trailing_zeros(Bytes bytes) {
    while (bytes.size && !bytes.data[bytes.size - 1])
        bytes.size--;
    return bytes;
}

// Finds saved variables by name in constant time. A name's tag is its index, plus one.
static Names index_saved(Arena *arena, const DebugInfo *info) {
    Names names = {.arena = arena};
    for (size_t i = 0; i < info->globals.count; i++)
        if (variable_is_saved(&info->globals.items[i]))
            names_intern(&names, bytes_of(info->globals.items[i].name))->tag = (uint32_t)i + 1;
    return names;
}

static const VariableInfo *find_saved(const Names *index, const DebugInfo *info, const char *name) {
    const Name *const found = names_find(index, bytes_of(name));
    return found ? &info->globals.items[found->tag - 1] : NULL;
}

// Bytes after the terminator are carried too, because a string may be used as an array.
static bool carry_string(Bytes old, uint8_t *place, size_t room) {
    old = without_trailing_zeros(old);
    size_t size = MIN(old.size, room);
    while (size && size < old.size && size < bytes_find(old, 0) && utf8_continues(old.data[size]))
        size--;
    memcpy(place, old.data, size);
    return size == old.size;
}

// Where the element with the same indexes is in `to`, or -1 if it has none.
static int64_t matching_element(const VariableInfo *from, uint32_t element,
                                const VariableInfo *to) {
    if (from->rank != to->rank)
        return element < variable_size(to) / value_width(to->type) ? (int64_t)element : -1;
    int64_t flat = 0;
    int64_t stride = 1;
    for (uint32_t i = from->rank; i--; element /= from->dimensions[i]) {
        if (element % from->dimensions[i] >= to->dimensions[i])
            return -1;
        flat += element % from->dimensions[i] * stride;
        stride *= to->dimensions[i];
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

// A value that is all zeros is what a new variable starts with, so dropping it loses nothing.
Strings settings_carry(Arena *arena, const DebugInfo *from, const uint8_t *old_image,
                       const DebugInfo *to, uint8_t *image) {
    const Names index = index_saved(arena, to);
    Strings losses = {0};
    EACH (const VariableInfo, old, from->globals) {
        if (!variable_is_saved(old) || !without_trailing_zeros(stored_in(old, old_image)).size)
            continue;
        const VariableInfo *const new = find_saved(&index, to, old->name);
        const Bytes stored = stored_in(old, old_image);
        const char *const was = variable_type_text(arena, old);
        if (!new)
            PUSH(arena, losses, arena_format(arena, "%s (%s) is dropped", old->name, was));
        else if ((old->type == VALUE_STRING) != (new->type == VALUE_STRING))
            PUSH(arena, losses,
                 arena_format(arena, "%s (%s) is dropped, because it becomes %s", old->name, was,
                              variable_type_text(arena, new)));
        else if (!(new->type == VALUE_STRING
                       ? carry_string(stored, image + new->address, variable_size(new))
                       : carry_numbers(old, stored, new, image + new->address)))
            PUSH(arena, losses,
                 arena_format(arena, "%s (%s) is cut to fit %s", old->name, was,
                              variable_type_text(arena, new)));
    }
    return losses;
}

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

static void write_exact_bytes(const DebugInfo *info, const uint8_t *image, Buffer *out) {
    buffer_add_text(out, ",\n  \"$bytes\": {");
    EACH (const VariableInfo, variable, info->globals) {
        if (!variable_is_saved(variable) || variable->type != VALUE_STRING)
            continue;
        const Bytes stored = without_trailing_zeros(stored_in(variable, image));
        if (bytes_equal(stored, text_as_saved(out->arena, stored)))
            continue;
        buffer_add_separator(out);
        buffer_format(out, "\n    \"%s\": \"", variable->name);
        for (size_t i = 0; i < stored.size; i++)
            buffer_format(out, "%02x", stored.data[i]);
        buffer_add_byte(out, '"');
    }
    buffer_add_text(out, out->data[out->size - 1] == '{' ? "}" : "\n  }");
}

void settings_write_json(const DebugInfo *info, const uint8_t *image, Buffer *out) {
    buffer_format(out, "{\n  \"$format\": %d,\n  \"$project\": ", SETTINGS_FORMAT);
    buffer_add_json(out, bytes_of(info->project));
    EACH (const VariableInfo, variable, info->globals) {
        if (!variable_is_saved(variable))
            continue;
        buffer_format(out, ",\n  \"%s\": ", variable->name);
        variable_write_json(variable, stored_in(variable, image), out);
    }
    write_exact_bytes(info, image, out);
    buffer_add_text(out, "\n}\n");
}

bool is_settings_file(Bytes contents) {
    const size_t size = MIN(contents.size, HEADING_SIZE);
    return size && memmem(contents.data, size, "\"$format\"", strlen("\"$format\"")) &&
           memmem(contents.data, size, "\"$project\"", strlen("\"$project\""));
}

// The exact bytes count only while they agree with the text, so that editing the text works.
static bool find_exact_bytes(Arena *arena, const char *hex, const VariableInfo *variable,
                             const cJSON *item, Bytes *bytes) {
    Buffer exact = {.arena = arena};
    for (; hex_value((uint8_t)hex[0]) >= 0 && hex_value((uint8_t)hex[1]) >= 0; hex += 2)
        buffer_add_byte(&exact,
                        (uint8_t)(hex_value((uint8_t)hex[0]) * 16 + hex_value((uint8_t)hex[1])));
    *bytes = buffer_bytes(&exact);
    return !*hex && exact.size && exact.size <= variable_size(variable) &&
           variable->type == VALUE_STRING && cJSON_IsString(item) &&
           bytes_equal(text_as_saved(arena, *bytes), bytes_of(item->valuestring));
}

static bool read_setting(Arena *arena, const cJSON *exact, const cJSON *item,
                         const VariableInfo *variable, uint8_t *image, Error *error) {
    Bytes bytes;
    if (!variable)
        return FAIL(error, STATUS_PROJECT, "%s is not an EEPROM or flash variable of the program",
                    item->string);
    if (!find_exact_bytes(arena, json_text(exact, item->string, ""), variable, item, &bytes) &&
        !value_from_json(arena, variable, item, &bytes, error))
        return false;
    memset(image + variable->address, 0, variable_size(variable));
    memcpy(image + variable->address, bytes.data, bytes.size);
    return true;
}

bool settings_read_json(Arena *arena, const cJSON *root, const DebugInfo *info, uint8_t *image,
                        Error *error) {
    const int64_t format = json_integer(root, "$format", SETTINGS_FORMAT);
    if (format != SETTINGS_FORMAT)
        return FAIL(error, STATUS_PROJECT,
                    "it has settings format %lld, from a newer version of dsc", (long long)format);
    const Names index = index_saved(arena, info);
    const cJSON *const exact = json_member(root, "$bytes");
    Buffer faults = {.arena = arena};
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, root)
        if (item->string[0] != '$' &&
            !read_setting(arena, exact, item, find_saved(&index, info, item->string), image, error))
            buffer_format(&faults, "%s%s", faults.size ? "; " : "", error->message);
    return !faults.size || FAIL(error, STATUS_PROJECT, "%s", buffer_text(&faults));
}
