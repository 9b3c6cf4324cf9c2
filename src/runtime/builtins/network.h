// What the built-ins of the network share.
#ifndef DSC_RUNTIME_BUILTINS_NETWORK_H
#define DSC_RUNTIME_BUILTINS_NETWORK_H

#include "runtime/vm/core.h"

// For a request whose result goes to the current thread, which waits if the request starts.
Ticket network_ticket(Machine *machine);
// The host, port and timeout of the client port in the call's first slot.
ClientRequest network_client_request(const Machine *machine, const Call *call);
// Terminates received bytes if there is room, so that they can be read as text.
void network_finish_received(Machine *machine, Reference buffer, size_t size);

// Returns 0 for a number that is no port.
static inline uint16_t port_number(int32_t value) {
    return value > 0 && value <= UINT16_MAX ? (uint16_t)value : 0;
}

// The bytes to send: as many as the last argument says, of the string in two slots from `slot`.
// Fails if the string has fewer.
static inline bool call_data(const Machine *machine, const Call *call, size_t slot, Bytes *data) {
    const Reference string = call_reference(machine, call, slot);
    *data = reference_bytes(reference_slice(string, 0, call->accumulator));
    return data->size == (uint32_t)call->accumulator;
}

#endif
