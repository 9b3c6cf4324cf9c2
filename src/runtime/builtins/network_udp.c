// Implements the `udp` object. A program's number for a socket is its index plus one.
#include "runtime/builtins/network.h"

enum { LONGEST_ADDRESS = 15 };

// Returns NULL unless that socket is open, which also shows that the port has the hooks.
static UdpSocket *socket_numbered(Machine *machine, int32_t number) {
    const uint32_t index = (uint32_t)number - 1;
    return index < UDP_SOCKETS && machine->udp[index].is_open ? &machine->udp[index] : NULL;
}

static uint32_t index_of(const Machine *machine, const UdpSocket *socket) {
    return (uint32_t)(socket - machine->udp);
}

// A port that is open already gives its socket again, so that a restarted thread can open it too.
int32_t builtin_udp_open(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const uint16_t port = port_number(call->accumulator);
    uint32_t unused = UDP_SOCKETS;
    if (!hal->udp || port != call->accumulator)
        return 0;
    for (uint32_t i = UDP_SOCKETS; i--;) {
        if (!machine->udp[i].is_open)
            unused = i;
        else if (port && machine->udp[i].port == port)
            return (int32_t)i + 1;
    }
    if (unused == UDP_SOCKETS || !hal->udp->open(hal->context, unused, port))
        return 0;
    machine->udp[unused] = (UdpSocket){.is_open = true, .port = port};
    return (int32_t)unused + 1;
}

static bool datagram_data(const Machine *machine, const Call *call, size_t slot, Bytes *data) {
    return call_data(machine, call, slot, data) && data->size <= DATAGRAM_LIMIT;
}

int32_t builtin_udp_send(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const UdpSocket *const socket = socket_numbered(machine, call->slots[0]);
    ClientRequest request = {.host = text_of(call_reference(machine, call, 1)),
                             .port = port_number(call->slots[3])};
    if (socket && request.host.size && request.port &&
        datagram_data(machine, call, 4, &request.data) &&
        hal->udp->send(hal->context, network_ticket(machine), index_of(machine, socket), &request))
        scheduler_wait(machine);
    return 0;
}

int32_t builtin_udp_waiting(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const UdpSocket *const socket = socket_numbered(machine, call->accumulator);
    return socket ? (int32_t)hal->udp->waiting(hal->context, index_of(machine, socket)) : 0;
}

int32_t builtin_udp_receive(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    UdpSocket *const socket = socket_numbered(machine, call->slots[0]);
    const Reference buffer = call_reference(machine, call, 1);
    if (!socket || !hal->udp->waiting(hal->context, index_of(machine, socket)))
        return 0;
    const Datagram taken = hal->udp->take(hal->context, index_of(machine, socket), buffer.size);
    socket->sender = taken.address;
    socket->sender_port = taken.port;
    if (taken.data.size > buffer.size)
        return -(int32_t)taken.data.size;
    if (taken.data.size)
        memcpy(buffer.data, taken.data.data, taken.data.size);
    network_finish_received(machine, buffer, taken.data.size);
    return (int32_t)taken.data.size;
}

static size_t write_dotted(uint32_t address, uint8_t text[LONGEST_ADDRESS]) {
    size_t size = 0;
    for (uint32_t shift = 0; shift < 32; shift += 8) {
        uint8_t room[NUMBER_TEXT_LIMIT];
        const Bytes digits = number_text(room, address >> shift & 0xFF, 10);
        if (shift)
            text[size++] = '.';
        memcpy(text + size, digits.data, digits.size);
        size += digits.size;
    }
    return size;
}

// An address that was cut would be another host's, so one that does not fit is not given.
int32_t builtin_udp_sender(Machine *machine, const Call *call) {
    const UdpSocket *const socket = socket_numbered(machine, call->slots[0]);
    const Reference string = call_reference(machine, call, 1);
    uint8_t text[LONGEST_ADDRESS];
    const size_t size = socket && socket->sender_port ? write_dotted(socket->sender, text) : 0;
    const bool is_given = size && size <= string.size;
    if (is_given)
        memcpy(string.data, text, size);
    network_finish_received(machine, string, is_given ? size : 0);
    return is_given ? socket->sender_port : 0;
}

int32_t builtin_udp_reply(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const UdpSocket *const socket = socket_numbered(machine, call->slots[0]);
    Bytes data;
    return socket && socket->sender_port && datagram_data(machine, call, 1, &data) &&
           hal->udp->reply(hal->context, index_of(machine, socket),
                           &(Datagram){socket->sender, socket->sender_port, data});
}

int32_t builtin_udp_close(Machine *machine, const Call *call) {
    UdpSocket *const socket = socket_numbered(machine, call->accumulator);
    if (socket) {
        machine->hal->udp->close(machine->hal->context, index_of(machine, socket));
        socket->is_open = false;
    }
    return 0;
}
