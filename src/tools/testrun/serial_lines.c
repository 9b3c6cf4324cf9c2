// Simulates the far ends of a test's serial lines: what they send, their CTS, and their errors.
#include "dsc/base/baud.h"
#include "dsc/serial_framing.h"
#include "tools/testrun/rig.h"

static size_t room_in(const Serial *serial) {
    return serial->received.size - serial->received.count;
}

// With the handshake on, the far end keeps back what the FIFO has no room for.
static void deliver(Rig *rig, uint32_t port) {
    FarEnd *const end = &rig->far_ends[port];
    const Serial *const serial = &rig->machine->serial[port];
    const size_t taken = MIN(end->waiting.size, room_in(serial));
    if (!end->waiting.size)
        return;
    machine_serial_arrived(rig->machine, port, (Bytes){end->waiting.data, taken});
    memmove(end->waiting.data, end->waiting.data + taken, end->waiting.size -= taken);
    if (serial->format.has_handshake)
        return;
    far_end_count(end, SERIAL_OVERRUNS, (int32_t)end->waiting.size);
    end->waiting.size = 0;
}

void far_end_count(FarEnd *end, SerialError kind, int32_t more) {
    end->errors[kind] = (int32_t)MIN((int64_t)end->errors[kind] + MAX(more, 0), INT32_MAX);
}

void far_end_send(Rig *rig, uint32_t port, Bytes bytes) {
    rig_capture(&rig->far_ends[port].waiting, bytes);
    deliver(rig, port);
}

uint64_t far_ends_tend(Rig *rig) {
    bool is_waiting = false;
    for (uint32_t port = 0; port < SERIAL_PORTS; port++) {
        deliver(rig, port);
        is_waiting |= rig->far_ends[port].waiting.size != 0;
    }
    const uint64_t due = machine_next_due(rig->machine);
    return is_waiting && due != NEVER ? MAX(due, rig->machine->now) + US_PER_MS : NEVER;
}

void far_ends_forget_errors(Rig *rig) {
    for (uint32_t port = 0; port < SERIAL_PORTS; port++)
        memset(rig->far_ends[port].errors, 0, sizeof rig->far_ends[port].errors);
}

const char *serial_format_text(Arena *arena, SerialFormat format) {
    return arena_format(arena, "%u %u%c%u%s", serial_format_rate(format), 8U - format.dropped_bits,
                        PARITY_LETTERS[format.parity], format.stop_bits,
                        format.has_handshake ? " RTS/CTS" : "");
}

static void on_send(void *context, uint32_t port, Bytes bytes) {
    rig_capture(&rig_of(context)->far_ends[port].received, bytes);
}

static bool is_held(void *context, uint32_t port) {
    return rig_of(context)->far_ends[port].is_holding;
}

static int32_t count_errors(void *context, uint32_t port, SerialError kind) {
    return rig_of(context)->far_ends[port].errors[kind];
}

void far_ends_connect(Rig *rig) {
    for (uint32_t port = 0; port < SERIAL_PORTS; port++)
        rig->far_ends[port].received.arena = rig->far_ends[port].waiting.arena = rig->arena;
    rig->board->hal.serial_send = on_send;
    rig->board->hal.serial_is_held = is_held;
    rig->board->hal.serial_errors = count_errors;
}
