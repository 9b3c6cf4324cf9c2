// Writes and reads debug.json, which runtime-spec/bundle.md specifies. Each item has a line of its
// own, and positions and lines are differences, so that an edit changes little of the text.
#include "dsc/symbols/settings.h"

enum { DEBUG_FORMAT = 1 };

static const char *const home_names[] = {"ram",  "eeprom",    "flash", "slot",
                                         "area", "reference", "port",  "analog"};
static const char *const type_names[] = {"int8", "int16", "int32", "string"};

static void write_variables(const VariableInfos *variables, const char *line_end, Buffer *out) {
    EACH (const VariableInfo, variable, *variables) {
        buffer_add_separator(out);
        buffer_format(out, "%s{\"name\":\"%s\",\"home\":\"%s\",\"type\":\"%s\",\"address\":%u",
                      line_end, variable->name, home_names[variable->home],
                      type_names[variable->type], variable->address);
        for (uint32_t i = 0; i < variable->rank; i++)
            buffer_format(out, "%s%u", i ? "," : ",\"dimensions\":[", variable->dimensions[i]);
        buffer_add_text(out, variable->rank ? "]}" : "}");
    }
}

static void write_routine(const RoutineInfo *routine, uint32_t previous_line, Buffer *out) {
    buffer_add_separator(out);
    buffer_format(out,
                  "\n{\"name\":\"%s\",\"thread\":%s,\"file\":%u,\"line\":%d,\"size\":%u,\"area\":%"
                  "u,\"locals\":[",
                  routine->name, routine->is_thread ? "true" : "false", routine->file,
                  (int32_t)(routine->line - previous_line), routine->end - routine->start,
                  routine->area_size);
    write_variables(&routine->locals, "", out);
    buffer_add_text(out, "],\"lines\":[");
    LineInfo previous = {routine->start, routine->line};
    EACH (const LineInfo, line, routine->lines) {
        if (line != routine->lines.items)
            buffer_add_byte(out, ',');
        buffer_add_decimal(out, line->position - previous.position);
        buffer_add_byte(out, ',');
        buffer_add_decimal(out, (int32_t)(line->line - previous.line));
        previous = *line;
    }
    buffer_add_text(out, "]}");
}

static void write_publication(const Publication *entry, Buffer *out) {
    buffer_add_separator(out);
    buffer_add_text(out, "\n{");
    buffer_add_member(out, "name", entry->name);
    buffer_add_member(out, "unit", entry->unit);
    buffer_format(
        out, ",\"scale\":%d,\"min\":%d,\"max\":%d,\"hidden\":%s,\"writable\":%s,\"binary\":%s}",
        entry->scale, entry->least, entry->most, entry->is_hidden ? "true" : "false",
        entry->is_writable ? "true" : "false", entry->is_binary ? "true" : "false");
}

void debug_info_write(const DebugInfo *info, Buffer *out) {
    buffer_format(out, "{\"format\":%d,\"project\":", DEBUG_FORMAT);
    buffer_add_json(out, bytes_of(info->project));
    buffer_add_text(out, ",\"files\":[");
    EACH (const char *const, file, info->files) {
        buffer_add_separator(out);
        buffer_add_json(out, bytes_of(*file));
    }
    buffer_add_text(out, "],\n\"globals\":[");
    write_variables(&info->globals, "\n", out);
    buffer_add_text(out, "],\n\"routines\":[");
    for (size_t i = 0; i < info->routines.count; i++)
        write_routine(&info->routines.items[i], i ? info->routines.items[i - 1].line : 0, out);
    if (info->publications.count)
        buffer_add_text(out, "],\n\"mqtt\":[");
    EACH (const Publication, entry, info->publications)
        write_publication(entry, out);
    buffer_add_text(out, "]}\n");
}

static size_t index_of(const char *const *names, size_t count, const char *name) {
    size_t index = 0;
    while (index < count && strcmp(names[index], name) != 0)
        index++;
    return index;
}

bool variable_from_json(const Json *item, VariableInfo *variable) {
    *variable = (VariableInfo){
        .name = json_text(item, "name", NULL),
        .home = (Home)index_of(home_names, HOME_COUNT, json_text(item, "home", "")),
        .type = (ValueType)index_of(type_names, COUNT_OF(type_names), json_text(item, "type", "")),
        .address = (uint32_t)json_integer(item, "address", 0),
    };
    uint64_t count = 1;
    JSON_EACH (dimension, json_member(item, "dimensions")) {
        int64_t length = 0;
        if (variable->rank == COUNT_OF(variable->dimensions) ||
            !json_to_integer(dimension, &length) || length < 0)
            return false;
        variable->dimensions[variable->rank++] = (uint32_t)length;
        count = MIN(count * (uint64_t)length, RAM_LIMIT + 1);
    }
    if (!variable->name || variable->home == HOME_COUNT || variable->type > VALUE_STRING)
        return false;
    const uint32_t limit =
        variable->home == HOME_EEPROM ? EEPROM_LIMIT : EEPROM_LIMIT + FLASH_LIMIT;
    return (count <= RAM_LIMIT || variable->home == HOME_REFERENCE) &&
           (!variable_is_saved(variable) ||
            (uint64_t)variable->address + variable_size(variable) <= limit);
}

static bool read_variables(Arena *arena, const Json *list, VariableInfos *variables) {
    JSON_EACH (item, list) {
        VariableInfo variable;
        if (!variable_from_json(item, &variable))
            return false;
        PUSH(arena, *variables, variable);
    }
    return json_is(list, JSON_LIST);
}

static bool read_routine(Arena *arena, const Json *item, const RoutineInfo *previous,
                         RoutineInfo *routine) {
    *routine = (RoutineInfo){
        .name = json_text(item, "name", NULL),
        .is_thread = json_is(json_member(item, "thread"), JSON_TRUE),
        .file = (uint32_t)json_integer(item, "file", 0),
        .line = previous->line + (uint32_t)json_integer(item, "line", 0),
        .start = previous->end,
        .end = previous->end + (uint32_t)json_integer(item, "size", 0),
        .area_size = (uint32_t)json_integer(item, "area", 0),
    };
    LineInfo line = {routine->start, routine->line};
    for (const Json *step = json_first(json_member(item, "lines")); step && step->next;
         step = step->next->next) {
        int64_t bytes = 0;
        int64_t lines = 0;
        if (!json_to_integer(step, &bytes) || !json_to_integer(step->next, &lines))
            return false;
        line = (LineInfo){line.position + (uint32_t)bytes, line.line + (uint32_t)lines};
        if (line.position < routine->start || line.position >= routine->end)
            return false;
        PUSH(arena, routine->lines, line);
    }
    return routine->name && routine->end >= routine->start && routine->end <= PROGRAM_LIMIT &&
           read_variables(arena, json_member(item, "locals"), &routine->locals);
}

static bool read_publications(Arena *arena, const Json *list, Publications *publications) {
    JSON_EACH (item, list) {
        const Publication entry = {
            .name = json_text(item, "name", NULL),
            .unit = json_text(item, "unit", NULL),
            .scale = (int32_t)json_integer(item, "scale", 0),
            .least = (int32_t)json_integer(item, "min", 0),
            .most = (int32_t)json_integer(item, "max", 0),
            .is_hidden = json_is(json_member(item, "hidden"), JSON_TRUE),
            .is_writable = json_is(json_member(item, "writable"), JSON_TRUE),
            .is_binary = json_is(json_member(item, "binary"), JSON_TRUE),
        };
        if (!entry.name || entry.scale < 1 || entry.scale > SCALE_LIMIT)
            return false;
        PUSH(arena, *publications, entry);
    }
    return true;
}

static bool read_lists(Arena *arena, const Json *root, DebugInfo *info) {
    RoutineInfo routine = {0};
    JSON_EACH (item, json_member(root, "files"))
        PUSH(arena, info->files, json_is(item, JSON_TEXT) ? item->text : "");
    JSON_EACH (item, json_member(root, "routines")) {
        const RoutineInfo previous = routine;
        if (!read_routine(arena, item, &previous, &routine) || routine.file >= info->files.count)
            return false;
        PUSH(arena, info->routines, routine);
    }
    return read_variables(arena, json_member(root, "globals"), &info->globals) &&
           read_publications(arena, json_member(root, "mqtt"), &info->publications);
}

bool debug_info_read(Arena *arena, Bytes json, DebugInfo *info, Error *error) {
    const Json *const root = json_parse(arena, "debug.json", json, error);
    if (!root)
        return false;
    const int64_t format = json_integer(root, "format", 0);
    if (format > DEBUG_FORMAT)
        return FAIL(error, STATUS_PROJECT,
                    "debug.json has format %lld, from a newer version of dsc", (long long)format);
    *info = (DebugInfo){.project = json_text(root, "project", "")};
    return (format == DEBUG_FORMAT && read_lists(arena, root, info)) ||
           FAIL(error, STATUS_PROJECT, "debug.json is damaged");
}
