// Implements what dsc adds to serial ports: any rate and framing, RTS/CTS, and counts of errors.
#include "dsc/serial_framing.h"
#include "runtime/vm/core.h"

static uint32_t port_of(int32_t handle) {
    return (uint32_t)handle % SERIAL_PORTS;
}

// The divisor is the nearest that there is, for a program that reads BaudRate.
static bool read_format(const Machine *machine, const Call *call, SerialFormat *format) {
    const int32_t baud = call->slots[1];
    if (baud < SERIAL_LOWEST_BAUD || baud > SERIAL_HIGHEST_BAUD)
        return false;
    format->exact_baud = (uint32_t)baud;
    format->divisor = (uint16_t)MIN((SERIAL_CLOCK + baud / 2) / baud - 1, UINT16_MAX);
    format->has_handshake = call->slots[4];
    return serial_framing_parse(text_of(call_reference(machine, call, 2)), format);
}

int32_t builtin_serial_configure(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const uint32_t port = port_of(call->slots[0]);
    SerialFormat *const present = &machine->serial[port].format;
    SerialFormat wanted = {0};
    serial_do_chores(machine);
    if (!read_format(machine, call, &wanted))
        return 0;
    if (!hal->serial_configure || hal->serial_configure(hal->context, port, wanted)) {
        *present = wanted;
        return 1;
    }
    // A device may have taken a part of the format.
    if (hal->serial_format)
        hal->serial_format(hal->context, port, *present);
    return 0;
}

int32_t builtin_serial_errors(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    return hal->serial_errors ? hal->serial_errors(hal->context, port_of(call->accumulator),
                                                   (SerialError)(call->id - BUILTIN_PARITY_ERRORS))
                              : 0;
}
