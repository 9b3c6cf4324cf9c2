// Finds variables, routines and lines in debug information, and describes them.
#include "dsc/symbols/symbols.h"

const VariableInfo *variable_named(const VariableInfos *variables, const char *name) {
    EACH (const VariableInfo, variable, *variables)
        if (strcmp(variable->name, name) == 0)
            return variable;
    return NULL;
}

const RoutineInfo *routine_at(const DebugInfo *info, uint32_t position) {
    EACH (const RoutineInfo, routine, info->routines)
        if (position >= routine->start && position < routine->end)
            return routine;
    return NULL;
}

LineInfo statement_at(const RoutineInfo *routine, uint32_t position) {
    LineInfo found = {routine->start, routine->line};
    EACH (const LineInfo, line, routine->lines)
        if (line->position <= position)
            found = *line;
    return found;
}

const char *position_text(Arena *arena, const DebugInfo *info, uint32_t position) {
    const RoutineInfo *const routine = routine_at(info, position);
    if (!routine)
        return arena_format(arena, "code offset %u", position);
    return arena_format(arena, "%s:%u", info->files.items[routine->file],
                        statement_at(routine, position).line);
}

uint32_t variable_size(const VariableInfo *variable) {
    uint32_t size = value_width(variable->type);
    for (uint32_t i = 0; i < variable->rank; i++)
        size *= variable->dimensions[i];
    return size;
}

const char *variable_type_text(Arena *arena, const VariableInfo *variable) {
    if (variable_is_port(variable))
        return "port";
    Buffer text = {.arena = arena};
    buffer_add_text(&text, variable->home == HOME_EEPROM  ? "ee"
                           : variable->home == HOME_FLASH ? "fl"
                                                          : "");
    if (variable->type == VALUE_STRING)
        buffer_add_text(&text, "string");
    else
        buffer_format(&text, "int%u", 8 * value_width(variable->type));
    for (uint32_t i = 0; i < variable->rank && variable->dimensions[0]; i++)
        buffer_format(&text, "%c%u%s", i ? ',' : '[', variable->dimensions[i],
                      i + 1 == variable->rank ? "]" : "");
    return buffer_text(&text);
}

void variable_write_json(const VariableInfo *variable, Bytes stored, Buffer *out) {
    if (variable->type == VALUE_STRING) {
        buffer_add_json(out, (Bytes){stored.data, bytes_find(stored, 0)});
        return;
    }
    const size_t width = value_width(variable->type);
    buffer_add_text(out, variable->rank ? "[" : "");
    for (size_t at = 0; at + width <= stored.size; at += width) {
        buffer_add_text(out, at ? "," : "");
        buffer_add_decimal(out, get_signed(stored.data + at, width));
    }
    buffer_add_text(out, variable->rank ? "]" : "");
}
