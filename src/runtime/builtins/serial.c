// Implements serial ports: their FIFOs, and the time that bytes take on the wire.
#include "runtime/vm/core.h"

enum { DEFAULT_DIVISOR = 2082, NS_PER_US = 1000, BREAK_BITS = 18, HELD_RETRY_NS = 5000000 };

static size_t fifo_add(Fifo *fifo, Bytes bytes, const SerialFormat *format) {
    const size_t count = MIN(bytes.size, fifo->size - fifo->count);
    for (size_t i = 0; i < count; i++)
        fifo->data[(fifo->first + fifo->count++) % fifo->size] =
            bytes.data[i] & (uint8_t)(UINT8_MAX >> format->dropped_bits);
    return count;
}

static uint8_t fifo_take(Fifo *fifo) {
    const uint8_t byte = fifo->data[fifo->first];
    fifo->first = (fifo->first + 1) % fifo->size;
    fifo->count--;
    return byte;
}

static void announce_format(const Machine *machine, uint32_t port) {
    if (machine->hal->serial_format)
        machine->hal->serial_format(machine->hal->context, port, machine->serial[port].format);
}

uint32_t serial_configure(Machine *machine, uint32_t address, uint32_t limit) {
    for (uint32_t i = 0; i < 2 * SERIAL_PORTS; i++) {
        Serial *const serial = &machine->serial[i / 2];
        const Binding size = machine_setting(machine, KEY_SERIAL_FIFOS + i);
        if (size.value > limit - address)
            return 0;
        *(i % 2 ? &serial->unsent : &serial->received) =
            (Fifo){.data = machine->data + address, .size = size.value};
        address += size.value;
        serial->format = (SerialFormat){.divisor = DEFAULT_DIVISOR, .stop_bits = 2};
        if (i % 2 && size.value)
            announce_format(machine, i / 2);
    }
    return address;
}

static uint64_t byte_ns(const Serial *serial) {
    return serial_bits_ns(&serial->format, serial_character_bits(&serial->format));
}
static uint64_t done_us(const Serial *serial) {
    return (serial->done_ns + NS_PER_US - 1) / NS_PER_US;
}
static bool is_busy(const Serial *serial) {
    return serial->in_break || serial->unsent.count;
}

static void send(const Machine *machine, uint32_t port, Bytes bytes, bool is_early) {
    const Hal *const hal = machine->hal;
    if (hal->serial_send && bytes.size && (hal->serial_self_paced >> port & 1) == is_early)
        hal->serial_send(hal->context, port, bytes);
}

static void set_break(Machine *machine, uint32_t port, bool active) {
    const Fifo *const held = &machine->serial[port].unsent;
    machine->serial[port].in_break = active;
    if (machine->hal->serial_break)
        machine->hal->serial_break(machine->hal->context, port, active);
    for (uint32_t i = 0; i < held->count; i++)
        send(machine, port, (Bytes){&held->data[(held->first + i) % held->size], 1}, true);
}

static bool is_held(const Machine *machine, uint32_t port) {
    const Hal *const hal = machine->hal;
    return machine->serial[port].format.has_handshake && hal->serial_is_held &&
           hal->serial_is_held(hal->context, port);
}

static void advance(Machine *machine, uint32_t port) {
    Serial *const serial = &machine->serial[port];
    for (; is_busy(serial) && done_us(serial) <= machine->now; serial->done_ns += byte_ns(serial)) {
        if (serial->in_break) {
            set_break(machine, port, false);
        } else if (is_held(machine, port)) {
            serial->done_ns = machine->now * NS_PER_US + HELD_RETRY_NS;
        } else {
            const uint8_t byte = fifo_take(&serial->unsent);
            send(machine, port, (Bytes){&byte, 1}, false);
        }
    }
    if (is_busy(serial))
        machine_plan_chore(machine, done_us(serial));
}

void serial_do_chores(Machine *machine) {
    for (uint32_t port = 0; port < SERIAL_PORTS; port++)
        advance(machine, port);
}

void machine_serial_arrived(Machine *machine, uint32_t port, Bytes bytes) {
    if (port < SERIAL_PORTS)
        fifo_add(&machine->serial[port].received, bytes, &machine->serial[port].format);
}

// Brings the port that a handle names up to the present, and returns its number.
static uint32_t use_port(Machine *machine, int32_t handle) {
    const uint32_t port = (uint32_t)handle % SERIAL_PORTS;
    advance(machine, port);
    return port;
}

int32_t builtin_serial_write(Machine *machine, const Call *call) {
    const uint32_t port = use_port(machine, call->slots[0]);
    Serial *const serial = &machine->serial[port];
    const Bytes bytes = reference_bytes(
        reference_slice(call_reference(machine, call, 1), call->slots[3], call->slots[4]));
    if (!is_busy(serial))
        serial->done_ns = machine->now * NS_PER_US + byte_ns(serial);
    const size_t queued = fifo_add(&serial->unsent, bytes, &serial->format);
    if (!serial->in_break)
        send(machine, port, (Bytes){bytes.data, queued}, true);
    advance(machine, port);
    if (queued < bytes.size && is_busy(serial)) {
        // The instruction runs again for the rest, once there is room.
        call->slots[3] += (int32_t)queued;
        call->slots[4] = (int32_t)(bytes.size - queued);
        machine->current->position -= BUILTIN_L_SIZE;
        scheduler_sleep_until(machine, done_us(serial));
    }
    return 0;
}

int32_t builtin_serial_read(Machine *machine, const Call *call) {
    Fifo *const fifo = &machine->serial[use_port(machine, call->slots[0])].received;
    const Reference room =
        reference_slice(call_reference(machine, call, 1), call->slots[3], call->accumulator);
    if (room.size && fifo->count)
        storage_note_if_saved(machine, room.data);
    for (uint32_t i = 0; i < room.size && fifo->count; i++)
        room.data[i] = fifo_take(fifo);
    return 0;
}

int32_t builtin_serial_value(Machine *machine, const Call *call) {
    const Serial *const serial = &machine->serial[use_port(machine, call->accumulator)];
    switch (call->id) {
    case BUILTIN_BREAK: return serial->in_break;
    case BUILTIN_BYTES_TO_READ: return (int32_t)serial->received.count;
    case BUILTIN_BYTES_TO_WRITE: return (int32_t)serial->unsent.count;
    case BUILTIN_BYTES_AVAILABLE: return (int32_t)(serial->unsent.size - serial->unsent.count);
    case BUILTIN_BAUD_RATE: return serial->format.divisor;
    case BUILTIN_STOP_BITS: return serial->format.stop_bits;
    default: return serial->format.parity;
    }
}

static void begin_break(Machine *machine, uint32_t port) {
    Serial *const serial = &machine->serial[port];
    if (is_busy(serial))
        return;
    serial->done_ns = machine->now * NS_PER_US + serial_bits_ns(&serial->format, BREAK_BITS);
    set_break(machine, port, true);
    advance(machine, port);
}

// A value that the hardware cannot take leaves the format as it was.
int32_t builtin_serial_set(Machine *machine, const Call *call) {
    const uint32_t port = use_port(machine, call->slots[0]);
    SerialFormat *const format = &machine->serial[port].format;
    const uint32_t value = (uint32_t)call->accumulator;
    if (call->id == BUILTIN_SET_BAUD_RATE && value <= UINT16_MAX) {
        format->divisor = (uint16_t)value;
        format->exact_baud = 0;
    }
    if (call->id == BUILTIN_SET_STOP_BITS && (value == 1 || value == 2))
        format->stop_bits = (uint8_t)value;
    if (call->id == BUILTIN_SET_PARITY && value <= PARITY_ODD)
        format->parity = (uint8_t)value;
    if (call->id == BUILTIN_SET_BREAK)
        begin_break(machine, port);
    else
        announce_format(machine, port);
    return 0;
}
