// Implements the connection of a client port that stays open.
#include "runtime/builtins/network.h"

int32_t builtin_connection_open(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const uint32_t client = (uint32_t)call->slots[0];
    const ClientRequest request = network_client_request(machine, call);
    if (!hal->connections)
        return 0;
    hal->connections->close(hal->context, client);
    if (request.host.size && request.port &&
        hal->connections->open(hal->context, network_ticket(machine), client, &request))
        scheduler_wait(machine);
    return 0;
}

int32_t builtin_connection_send(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    Bytes data;
    return hal->connections && call_data(machine, call, 1, &data) &&
           hal->connections->send(hal->context, (uint32_t)call->slots[0], data);
}

// Like a serial port's Read, it writes no terminator, so that it can fill the middle of a buffer.
int32_t builtin_connection_receive(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const Reference room =
        reference_slice(call_reference(machine, call, 1), call->slots[3], call->accumulator);
    if (!hal->connections || !room.size)
        return 0;
    const size_t size =
        hal->connections->receive(hal->context, (uint32_t)call->slots[0], room.data, room.size);
    if (size)
        storage_note_if_saved(machine, room.data);
    return (int32_t)size;
}

int32_t builtin_connection_value(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const uint32_t client = (uint32_t)call->accumulator;
    if (!hal->connections)
        return 0;
    return call->id == BUILTIN_CLIENT_CONNECTED
               ? hal->connections->is_open(hal->context, client)
               : (int32_t)hal->connections->unread(hal->context, client);
}

int32_t builtin_connection_close(Machine *machine, const Call *call) {
    if (machine->hal->connections)
        machine->hal->connections->close(machine->hal->context, (uint32_t)call->accumulator);
    return 0;
}
