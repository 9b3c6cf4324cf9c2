// The program's UDP sockets: where they listen, the datagrams that wait, and those on their way
// out.
#include "ports/hosted/hosted.h"

enum {
    INBOX_LIMIT = 256 * 1024, // Bytes, counting a Head for each datagram.
    ASKED_LIMIT = 64,
};

typedef struct {
    uint32_t address;
    uint16_t port, size;
} Head;

typedef struct {
    Hosted *board;
    Mailbox *mailbox; // NULL while it is closed.
    Endpoint own;
    uint32_t openings; // Tells this use of the place from an earlier one.
    Buffer inbox;      // Each datagram's Head and data. Those before `first` have been taken.
    size_t first;
    uint32_t waiting;
    bool hears_only_answers;
    uint32_t asked[ASKED_LIMIT]; // A ring of the addresses that it has sent to.
    size_t asked_count;
} Socket;

// A datagram whose host is being looked up.
typedef struct Parcel {
    struct Parcel *next_spare;
    Socket *socket;
    uint32_t opening;
    HostPort place;
    Buffer data;
} Parcel;

struct Udp {
    Socket sockets[UDP_SOCKETS];
    Parcel *spare;
};

static Socket *socket_at(const Hosted *board, uint32_t index) {
    return &board->udp->sockets[index];
}

static bool has_asked(const Socket *socket, uint32_t address) {
    for (size_t i = 0; i < MIN(socket->asked_count, ASKED_LIMIT); i++)
        if (socket->asked[i] == address)
            return true;
    return false;
}

static void report_drop(const Socket *socket, const char *cause) {
    activity_fail_sparingly(&socket->board->activity, ACTIVITY_CONNECTION,
                            "a datagram for udp.Open(%u) was dropped: %s", socket->own.port, cause);
}

static void keep(Socket *socket, const Datagram *datagram) {
    Buffer *const inbox = &socket->inbox;
    const Head head = {datagram->address, datagram->port, (uint16_t)datagram->data.size};
    if (socket->first > inbox->size / 2) {
        memmove(inbox->data, inbox->data + socket->first, inbox->size -= socket->first);
        socket->first = 0;
    }
    buffer_add(inbox, &head, sizeof head);
    buffer_add_bytes(inbox, datagram->data);
    socket->waiting++;
}

static void on_datagram(void *context, const Datagram *datagram, bool follows_loss) {
    Socket *const socket = context;
    const size_t held = socket->inbox.size - socket->first;
    if (follows_loss)
        report_drop(socket, "they are coming too fast");
    if (socket->hears_only_answers && !has_asked(socket, datagram->address))
        report_drop(socket, "without --bind, it hears only addresses that it has sent to");
    else if (held + sizeof(Head) + datagram->data.size > INBOX_LIMIT)
        report_drop(socket, "the program has yet to take those before it");
    else
        keep(socket, datagram);
}

// A socket on loopback cannot reach the network. So that --allow-net is enough to ask a server
// something, a socket with no port of its own is then put on every address, and hears only answers.
static bool open_socket(void *context, uint32_t index, uint16_t port) {
    Hosted *const board = context;
    Socket *const socket = socket_at(board, index);
    const uint32_t address = listening_address(board);
    const bool hears_only_answers = !port && address_is_loopback(address);
    const char *cause = NULL;
    *socket = (Socket){.board = board,
                       .own = {hears_only_answers && network_is_open(board) ? 0 : address, port},
                       .openings = socket->openings + 1,
                       .inbox = {board->arena, socket->inbox.data, 0, socket->inbox.capacity},
                       .hears_only_answers = hears_only_answers};
    socket->mailbox = mailbox_open(board, socket->own, on_datagram, socket, &cause);
    if (!socket->mailbox)
        activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION,
                                "cannot listen on UDP port %u: %s", port, cause);
    return socket->mailbox;
}

// Returns NULL, or why it was not sent.
static const char *post(Socket *socket, const Datagram *datagram) {
    if (address_is_loopback(socket->own.address) && !address_is_loopback(datagram->address))
        return "its socket listens only on this computer; give --bind, or use udp.Open(0)";
    if (!has_asked(socket, datagram->address))
        socket->asked[socket->asked_count++ % ASKED_LIMIT] = datagram->address;
    return mailbox_send(socket->mailbox, datagram);
}

static bool log_sending(Hosted *board, const char *host, uint16_t port, const char *failure) {
    if (failure)
        activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION,
                                "the datagram to %s:%u failed: %s", host, port, failure);
    else
        activity_note(&board->activity, ACTIVITY_CONNECTION, "sent a datagram to %s:%u", host,
                      port);
    return !failure;
}

static bool deliver(Hosted *board, const Parcel *parcel, Location location) {
    Socket *const socket = parcel->socket;
    const HostPort *const place = &parcel->place;
    const Datagram datagram = {location.endpoint.address, location.endpoint.port,
                               buffer_bytes(&parcel->data)};
    if (location.is_blocked) {
        activity_note(&board->activity, ACTIVITY_CONNECTION, "the datagram to %s:%u was blocked",
                      place->host, place->port);
        return false;
    }
    const bool is_closed = !socket->mailbox || socket->openings != parcel->opening;
    return log_sending(board, place->host, place->port,
                       location.failure ? location.failure
                       : is_closed      ? "its socket was closed meanwhile"
                                        : post(socket, &datagram));
}

static void put_back(Udp *udp, Parcel *parcel) {
    parcel->next_spare = udp->spare;
    udp->spare = parcel;
}

static void on_located(Hosted *board, Ticket ticket, void *parcel, Location location) {
    const bool is_sent = deliver(board, parcel, location);
    put_back(board->udp, parcel);
    machine_complete(&board->machine, ticket, is_sent, (Bytes){0});
}

static bool send_datagram(void *context, Ticket ticket, uint32_t index,
                          const ClientRequest *request) {
    Hosted *const board = context;
    Parcel *const parcel = board->udp->spare ? board->udp->spare : NEW(board->arena, Parcel);
    board->udp->spare = parcel->next_spare;
    parcel->socket = socket_at(board, index);
    parcel->opening = parcel->socket->openings;
    parcel->data.arena = board->arena;
    parcel->data.size = 0;
    buffer_add_bytes(&parcel->data, request->data);
    if (network_name_place(board, "datagram", request, &parcel->place) &&
        network_locate(board, &parcel->place, ticket, parcel, on_located))
        return true;
    put_back(board->udp, parcel);
    return false;
}

// Like the TCP server's answers, it needs no --allow-net, since the sender was let in.
static bool reply(void *board, uint32_t index, const Datagram *datagram) {
    char host[ADDRESS_TEXT_SIZE];
    return log_sending(board, address_text(datagram->address, host), datagram->port,
                       post(socket_at(board, index), datagram));
}

static uint32_t count_waiting(void *board, uint32_t index) {
    return socket_at(board, index)->waiting;
}

static Datagram take_datagram(void *board, uint32_t index, size_t room) {
    Socket *const socket = socket_at(board, index);
    const uint8_t *const at = socket->inbox.data + socket->first;
    Head head;
    memcpy(&head, at, sizeof head);
    socket->first += sizeof head + head.size;
    socket->waiting--;
    if (head.size > room)
        report_drop(socket, "it is longer than the string that was to take it");
    return (Datagram){head.address, head.port, {at + sizeof head, head.size}};
}

static void close_socket(void *board, uint32_t index) {
    Socket *const socket = socket_at(board, index);
    mailbox_close(socket->mailbox);
    socket->mailbox = NULL;
}

void udp_install(Hosted *board) {
    static const UdpHooks hooks = {open_socket,   send_datagram, reply,
                                   count_waiting, take_datagram, close_socket};
    board->udp = NEW(board->arena, Udp);
    board->hal.udp = &hooks;
}
