// Simulates the far ends of a test's lasting connections and UDP sockets.
#include "dsc/base/addresses.h"
#include "tools/testrun/rig.h"

Peer *peer_of(Rig *rig, uint32_t client) {
    EACH (Peer, peer, rig->peers)
        if (peer->client == client)
            return peer;
    PUSH(rig->arena, rig->peers,
         (Peer){.client = client, .unread.arena = rig->arena, .sent.arena = rig->arena});
    return &rig->peers.items[rig->peers.count - 1];
}

static bool open_connection(void *context, Ticket ticket, uint32_t client,
                            const ClientRequest *request) {
    Rig *const rig = rig_of(context);
    record_request(rig, &rig->requests, request);
    Peer *const peer = peer_of(rig, client);
    peer->ticket = ticket;
    peer->is_open = !rig->refuses_connections;
    return rig_complete_soon(rig, ticket, peer->is_open);
}

// A test that takes nothing is like a peer that has stopped reading.
static bool send_bytes(void *context, uint32_t client, Bytes bytes) {
    Peer *const peer = peer_of(rig_of(context), client);
    const bool is_queued = peer->is_open && peer->sent.size < CAPTURE_LIMIT;
    if (is_queued)
        buffer_add_bytes(&peer->sent, bytes);
    return is_queued;
}

static size_t receive_bytes(void *context, uint32_t client, uint8_t *buffer, size_t room) {
    return buffer_take(&peer_of(rig_of(context), client)->unread, buffer, room);
}

static size_t count_unread(void *context, uint32_t client) {
    return peer_of(rig_of(context), client)->unread.size;
}

static bool is_open(void *context, uint32_t client) {
    return peer_of(rig_of(context), client)->is_open;
}

static void close_connection(void *context, uint32_t client) {
    Rig *const rig = rig_of(context);
    Peer *const peer = peer_of(rig, client);
    EACH (Completion, pending, rig->completions)
        if (peer->is_open && pending->ticket == peer->ticket)
            pending->result = 0;
    peer->is_open = false;
    peer->unread.size = 0;
}

static void empty_inbox(void *context, uint32_t socket) {
    Inbox *const inbox = &rig_of(context)->inboxes[socket];
    inbox->all.count = inbox->taken = 0;
}

static bool open_socket(void *context, uint32_t socket, uint16_t port) {
    (void)port;
    empty_inbox(context, socket);
    return true;
}

static bool send_datagram(void *context, Ticket ticket, uint32_t socket,
                          const ClientRequest *request) {
    Rig *const rig = rig_of(context);
    (void)socket;
    if (!host_port_set(&(HostPort){0}, request->host, request->port))
        return false;
    record_request(rig, &rig->datagrams_sent, request);
    return rig_complete_soon(rig, ticket, 1);
}

static bool reply(void *context, uint32_t socket, const Datagram *datagram) {
    Rig *const rig = rig_of(context);
    char host[ADDRESS_TEXT_SIZE];
    (void)socket;
    record_request(rig, &rig->datagrams_sent,
                   &(ClientRequest){.host = bytes_of(address_text(datagram->address, host)),
                                    .port = datagram->port,
                                    .data = datagram->data});
    return true;
}

static uint32_t count_waiting(void *context, uint32_t socket) {
    const Inbox *const inbox = &rig_of(context)->inboxes[socket];
    return (uint32_t)(inbox->all.count - inbox->taken);
}

static Datagram take_datagram(void *context, uint32_t socket, size_t room) {
    Inbox *const inbox = &rig_of(context)->inboxes[socket];
    (void)room;
    return inbox->all.items[inbox->taken++];
}

void peers_connect(Rig *rig) {
    static const ConnectionHooks connections = {open_connection, send_bytes, receive_bytes,
                                                count_unread,    is_open,    close_connection};
    static const UdpHooks udp = {open_socket,   send_datagram, reply,
                                 count_waiting, take_datagram, empty_inbox};
    rig->board->hal.connections = &connections;
    rig->board->hal.udp = &udp;
    EACH (const Peer, peer, rig->peers)
        close_connection(rig->board, peer->client);
}
