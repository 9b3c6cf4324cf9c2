// Reads and writes a program's ports: relays, LEDs, I/O lines, flags and analogue inputs.
#include "runtime/vm/core.h"

enum { DSX_THRESHOLD = 512, STATUS_INPUT = 0x10, STATUS_OUTPUT = 0x20 };

static bool is_dsx(const Machine *machine, uint32_t port) {
    return port >= PORT_FIRST_DSX && port <= PORT_LAST && machine->settings[KEY_DSX_INPUTS];
}

static int32_t dsx_input(const Machine *machine, uint32_t port) {
    const Binding array = machine_setting(machine, KEY_DSX_INPUTS);
    const uint32_t offset = (port - PORT_FIRST_VIRTUAL) * 2;
    return array.kind == BOUND_INT16 && offset + 2 <= array.size
               ? get_signed(machine->data + array.value + offset, 2)
               : 0;
}

bool ports_level(const Machine *machine, uint32_t port) {
    if (is_dsx(machine, port))
        return dsx_input(machine, port) >= DSX_THRESHOLD;
    return port_bit(machine->ports.outputs, port) || port_bit(machine->ports.inputs, port);
}

size_t ports_age(const Machine *machine, uint32_t port) {
    return bytes_find((Bytes){machine->ports.latest, PORT_LAST}, (uint8_t)port);
}

static void tell_equations(Machine *machine, uint32_t port) {
    uint8_t *const latest = machine->ports.latest;
    equation_note_text(machine, (Reference){0});
    watchers_count_change(machine, port);
    memmove(latest + 1, latest, MIN(ports_age(machine, port), PORT_LAST - 1));
    latest[0] = (uint8_t)port;
}

static void forget_changes(Machine *machine) {
    ports_sample_dsx(machine);
    watchers_forget_changes(machine);
    memset(machine->ports.latest, 0, sizeof machine->ports.latest);
}

static void announce_edge(Machine *machine, uint32_t port, bool level) {
    Ports *const ports = &machine->ports;
    const uint32_t line = port - PORT_FIRST_LINE;
    if (machine->has_equations)
        tell_equations(machine, port);
    if (level && line < FLEX_LINES)
        ports->edges[line] = (int32_t)((uint32_t)ports->edges[line] + 1);
    for (uint32_t next = ports->listeners[port]; next;
         next = machine_thread(machine, next - 1)->next_listener) {
        Thread *const thread = machine_thread(machine, next - 1);
        if (thread->trigger != (level ? TRIGGER_INACTIVE : TRIGGER_ACTIVE))
            scheduler_trigger(machine, thread);
    }
}

static void set_bit(Machine *machine, uint8_t *bitmap, uint32_t port, bool value) {
    const Ports *const ports = &machine->ports;
    if (port_bit(bitmap, port) == value)
        return;
    const bool before = port_bit(ports->outputs, port) || port_bit(ports->inputs, port);
    bitmap[port / 8] ^= (uint8_t)(1U << port % 8);
    const bool level = port_bit(ports->outputs, port) || port_bit(ports->inputs, port);
    if (level != before)
        announce_edge(machine, port, level);
    if (machine->hal->port_changed)
        machine->hal->port_changed(machine->hal->context, port, port_bit(ports->outputs, port),
                                   level);
}

// The inputs of dSx modules are an ordinary array that the program fills, so a change is found only
// by comparing.
bool ports_sample(Machine *machine, uint32_t port) {
    const bool level = ports_level(machine, port);
    if (is_dsx(machine, port))
        set_bit(machine, machine->ports.inputs, port, level);
    return level;
}

void ports_sample_dsx(Machine *machine) {
    for (uint32_t port = PORT_FIRST_DSX; is_dsx(machine, port); port++)
        set_bit(machine, machine->ports.inputs, port, ports_level(machine, port));
}

void ports_configure(Machine *machine) {
    for (uint32_t line = 0; line < FLEX_LINES; line++) {
        const uint32_t mode = (uint32_t)machine_setting_number(machine, KEY_FLEX_MODES + line);
        machine->ports.flex_modes[line] = mode < 8 && (machine->board->flex_modes >> mode & 1)
                                              ? (uint8_t)mode
                                              : FLEX_DIGITAL_NO_PULLUP;
    }
    // Inputs that the port reported before the program was loaded are levels, not edges.
    memset(machine->ports.edges, 0, sizeof machine->ports.edges);
}

void machine_set_input(Machine *machine, uint32_t port, bool active) {
    if (port <= PORT_LAST && board_has_line_port(machine->board, (int32_t)port))
        set_bit(machine, machine->ports.inputs, port, active);
}

// Returns the size of the array of readings if `port` has none.
static size_t analog_index(uint32_t port) {
    if (port == ANALOG_TEMPERATURE || port == ANALOG_SUPPLY)
        return FLEX_LINES + port - ANALOG_TEMPERATURE;
    return port >= 1 && port <= FLEX_LINES ? port - 1 : FLEX_LINES + 2;
}

void machine_set_analog(Machine *machine, uint32_t port, int32_t value) {
    const int32_t highest =
        port <= FLEX_LINES ? (1 << machine->board->analog_bits) - 1 : SENSOR_HIGHEST;
    if (analog_index(port) < COUNT_OF(machine->ports.analog))
        machine->ports.analog[analog_index(port)] = (int16_t)MIN(MAX(value, 0), highest);
}

int32_t machine_read_analog(const Machine *machine, uint32_t port) {
    if (is_dsx(machine, port))
        return dsx_input(machine, port);
    return analog_index(port) < COUNT_OF(machine->ports.analog)
               ? machine->ports.analog[analog_index(port)]
               : 0;
}

static int32_t read_flexport(const Machine *machine, uint32_t index) {
    const uint32_t line = index % FLEX_LINES;
    const uint32_t mode = machine->ports.flex_modes[line];
    const bool level = ports_level(machine, PORT_FIRST_LINE + line);
    if (index >= FLEX_LINES)
        return (int32_t)mode | (level ? STATUS_INPUT : 0) |
               (port_bit(machine->ports.outputs, PORT_FIRST_LINE + line) ? STATUS_OUTPUT : 0);
    if (flex_mode_is_analog(mode))
        return machine_read_analog(machine, line + 1);
    return mode >= FLEX_COUNTER ? machine->ports.edges[line] : level;
}

int32_t machine_read_port(Machine *machine, uint32_t port) {
    if (port == PORT_FORGET_CHANGES)
        forget_changes(machine);
    if (port <= PORT_LAST)
        return ports_level(machine, port);
    return port > PORT_FLEX && port <= PORT_FLEX + 2 * FLEX_LINES
               ? read_flexport(machine, port - PORT_FLEX - 1)
               : 0;
}

bool machine_port_is_switch(const Machine *machine, uint32_t port) {
    const uint32_t line = port - PORT_FLEX - 1;
    if (line >= FLEX_LINES)
        return port != PORT_FORGET_CHANGES && port <= PORT_LAST && !is_dsx(machine, port);
    const uint32_t mode = machine->ports.flex_modes[line];
    return !flex_mode_is_analog(mode) && mode < FLEX_COUNTER;
}

void machine_write_port(Machine *machine, uint32_t port, int32_t value) {
    const uint32_t line = port - PORT_FLEX - 1;
    if (line < FLEX_LINES && !flex_mode_is_analog(machine->ports.flex_modes[line]))
        port = PORT_FIRST_LINE + line;
    if (port != PORT_FORGET_CHANGES && port <= PORT_LAST && !is_dsx(machine, port))
        set_bit(machine, machine->ports.outputs, port, value != 0);
}
