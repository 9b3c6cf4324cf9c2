// UDP sockets, whose datagrams the carrier moves.
#include "ports/wasm/wasm.h"

enum { DATAGRAMS_PER_RECEIPT = 32 }; // Each call of the carrier has to cross to another thread.

struct Mailbox {
    Receiver receiver;
    DatagramArrived *arrived;
    void *context;
    unsigned count;
};

static void on_event(Receiver *receiver, const Event *event) {
    Mailbox *const mailbox = (Mailbox *)receiver;
    const Datagram datagram = {event->head.address, (uint16_t)event->head.number, event->bytes};
    if (++mailbox->count % DATAGRAMS_PER_RECEIPT == 0)
        carrier_udp_taken(receiver->handle, DATAGRAMS_PER_RECEIPT);
    mailbox->arrived(mailbox->context, &datagram, event->head.number & DATAGRAM_FOLLOWS_LOSS);
}

static void on_free(Receiver *receiver) {
    carrier_close(receiver->handle);
}

Mailbox *mailbox_open(Hosted *board, Endpoint endpoint, DatagramArrived *arrived, void *context,
                      const char **cause) {
    const int handle = new_handle();
    (void)board;
    *cause = failure_of(carrier_udp_open(handle, endpoint.address, endpoint.port));
    if (*cause)
        return NULL;
    Mailbox *const mailbox = receiver_new(sizeof *mailbox, handle, on_event);
    mailbox->receiver.on_free = on_free;
    mailbox->arrived = arrived;
    mailbox->context = context;
    return mailbox;
}

const char *mailbox_send(Mailbox *mailbox, const Datagram *datagram) {
    return failure_of(carrier_udp_send(mailbox->receiver.handle, datagram->address, datagram->port,
                                       datagram->data.data, datagram->data.size));
}

void mailbox_close(Mailbox *mailbox) {
    receiver_free(&mailbox->receiver);
}
