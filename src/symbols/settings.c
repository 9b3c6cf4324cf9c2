// Finds a program's saved variables, their values, and which of them declarations such as
// `html.password` name.
#include "dsc/symbols/settings.h"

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

Settings settings_of_program(Arena *arena, const DebugInfo *info, const Program *program) {
    Settings settings = {.project = info->project,
                         .image = NEW_ARRAY(arena, uint8_t, SETTINGS_LIMIT)};
    EACH (const VariableInfo, variable, info->globals)
        if (variable_is_saved(variable))
            PUSH(arena, settings.variables, *variable);
    for (uint32_t i = 0; i < program->binding_count; i++) {
        const Binding binding = program_binding(program, i);
        if (binding.key != KEY_OBJECT && (uint32_t)binding.key < ROLE_COUNT)
            settings.roles[binding.key] = binding;
    }
    const Binding password = settings.roles[KEY_HTTP_PASSWORD];
    const Bytes literal = bytes_after(program->pool, password.value);
    if (password.kind == BOUND_LITERAL)
        settings.unsaved_password = (Bytes){literal.data, MIN(literal.size, password.size)};
    return settings;
}

uint32_t settings_size(const Settings *settings) {
    uint32_t size = 0;
    EACH (const VariableInfo, variable, settings->variables)
        size = MAX(size, variable->address + variable_size(variable));
    return size;
}

const VariableInfo *settings_in_role(const Settings *settings, BindingKey key) {
    const Binding role = settings->roles[key];
    if (role.key == KEY_OBJECT || role.kind > BOUND_STRING)
        return NULL;
    EACH (const VariableInfo, variable, settings->variables)
        if (variable->address == role.value && variable->type == (ValueType)role.kind)
            return variable;
    return NULL;
}

static bool is_password(const Settings *settings, const VariableInfo *variable) {
    return variable->type == VALUE_STRING &&
           (variable == settings_in_role(settings, KEY_HTTP_PASSWORD) ||
            variable == settings_in_role(settings, KEY_MAIL_PASSWORD));
}

Bytes settings_value(const Settings *settings, const VariableInfo *variable) {
    const Bytes stored = {settings->image + variable->address, variable_size(variable)};
    return is_password(settings, variable) ? (Bytes){stored.data, bytes_find(stored, 0)} : stored;
}

Bytes settings_password(const Settings *settings) {
    const VariableInfo *const variable = settings_in_role(settings, KEY_HTTP_PASSWORD);
    return variable ? settings_value(settings, variable) : settings->unsaved_password;
}
