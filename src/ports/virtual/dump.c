#include "dsc/virtual.h"

// Reading port 0 is an action, which looking at a program must not take.
void machine_write_value(Machine *machine, const VariableInfo *variable, Buffer *out) {
    if (variable->home == HOME_ANALOG)
        buffer_add_decimal(out, machine_read_analog(machine, variable->address));
    else if (variable->home == HOME_PORT)
        buffer_add_decimal(out,
                           variable->address ? machine_read_port(machine, variable->address) : 0);
    else
        variable_write_json(variable,
                            machine_peek(machine, variable->address, variable_size(variable)), out);
}

void machine_store_value(Machine *machine, const VariableInfo *variable, Bytes bytes) {
    if (variable_is_port(variable))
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
