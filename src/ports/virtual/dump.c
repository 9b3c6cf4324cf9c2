// Writes a machine's variables and ports as JSON, and sets them, given their debug information.
#include "dsc/ports/virtual.h"

void machine_write_value(Machine *machine, const VariableInfo *variable, Buffer *out) {
    if (variable->home == HOME_ANALOG)
        buffer_add_decimal(out, machine_read_analog(machine, variable->address));
    else if (variable->home == HOME_PORT)
        buffer_add_decimal(out, machine_look_at_port(machine, variable->address));
    else
        variable_write_json(variable,
                            machine_peek(machine, variable->address, variable_size(variable)), out);
}

void machine_store_value(Machine *machine, const VariableInfo *variable, Bytes bytes) {
    const uint32_t line = variable->address - PORT_FLEX - 1;
    if (variable->home == HOME_ANALOG)
        machine_set_analog(machine, variable->address, get_signed(bytes.data, 4));
    else if (variable->home == HOME_PORT && line < FLEX_LINES &&
             flex_mode_is_analog(machine->ports.flex_modes[line]))
        machine_set_analog(machine, line + 1, get_signed(bytes.data, 4));
    else if (variable->home == HOME_PORT)
        machine_write_port(machine, variable->address, get32(bytes.data) != 0);
    else
        machine_poke(machine, variable->address, bytes);
}

void machine_write_globals(Machine *machine, const DebugInfo *info, Buffer *out) {
    buffer_add_byte(out, '{');
    EACH (const VariableInfo, variable, info->globals) {
        buffer_add_separator(out);
        buffer_add_json(out, bytes_of(variable->name));
        buffer_add_byte(out, ':');
        machine_write_value(machine, variable, out);
    }
    buffer_add_byte(out, '}');
}
