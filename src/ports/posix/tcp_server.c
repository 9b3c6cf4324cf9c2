// The program's TCP server. A message is whatever one connection has sent, and they take turns.
#include "ports/posix/posix.h"
#include <event2/listener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

enum {
    DEFAULT_PORT = 17123,
    PEER_LIMIT = 32,
    BUFFER_LIMIT = 256 * 1024,
    KEEPALIVE_SECONDS = 10,
    KEEPALIVE_PROBES = 6,
    TEND_US = 100000,
    LINGER_US = 250000, // For the rest of an answer, to a peer that has finished sending.
    ANSWER_US = 10 * US_PER_SECOND, // For its first part.
    EVICTABLE_US = US_PER_SECOND,
};

typedef struct {
    struct bufferevent *socket; // NULL if the place is free.
    uint64_t active_at;
    bool has_finished, awaits_answer;
} Peer;

struct TcpServer {
    struct evconnlistener *listener;
    Peer peers[PEER_LIMIT];
    Peer *current; // The last that was read from.
    size_t turn;
};

static size_t unread(const Peer *peer) {
    return peer->socket ? evbuffer_get_length(bufferevent_get_input(peer->socket)) : 0;
}
static size_t unsent(const Peer *peer) {
    return evbuffer_get_length(bufferevent_get_output(peer->socket));
}

static Peer *peer_with(TcpServer *server, const struct bufferevent *socket) {
    for (Peer *peer = server->peers; peer < server->peers + PEER_LIMIT; peer++)
        if (peer->socket == socket)
            return peer;
    return NULL;
}

static void drop(TcpServer *server, Peer *peer) {
    bufferevent_free(peer->socket);
    *peer = (Peer){0};
    if (server->current == peer)
        server->current = NULL;
}

static bool is_over(const Peer *peer, uint64_t now) {
    const bool is_owed = peer->awaits_answer || unread(peer) || unsent(peer);
    return unsent(peer) > BUFFER_LIMIT ||
           (peer->has_finished && now - peer->active_at > (is_owed ? ANSWER_US : LINGER_US));
}

// Closes what is over. When the table is full the longest idle peer makes room, or newcomers wait.
static void tend(TcpServer *server) {
    const uint64_t now = host_monotonic_us();
    Peer *idlest = NULL;
    for (Peer *peer = server->peers; peer < server->peers + PEER_LIMIT; peer++) {
        if (peer->socket && is_over(peer, now))
            drop(server, peer);
        const bool is_spare = peer->socket && !unread(peer) &&
                              (now - peer->active_at > EVICTABLE_US ||
                               (peer->has_finished && peer != server->current && !unsent(peer)));
        if (is_spare && (!idlest || peer->active_at < idlest->active_at))
            idlest = peer;
    }
    if (idlest && !peer_with(server, NULL))
        drop(server, idlest);
    require((peer_with(server, NULL) ? evconnlistener_enable
                                     : evconnlistener_disable)(server->listener) == 0);
}

static void on_tend_due(int descriptor, short what, void *server) {
    (void)descriptor, (void)what;
    tend(server);
}

static void on_message(struct bufferevent *socket, void *context) {
    Posix *const board = context;
    pace_catch_up(board);
    peer_with(board->tcp, socket)->active_at = host_monotonic_us();
    if (unread(peer_with(board->tcp, socket)))
        machine_tcp_arrived(&board->machine);
}

// What a peer sent before it left is still a command.
static void on_closed(struct bufferevent *socket, short what, void *context) {
    TcpServer *const server = ((Posix *)context)->tcp;
    Peer *const peer = peer_with(server, socket);
    peer->has_finished = true;
    if (!(what & BEV_EVENT_EOF) && !unread(peer))
        drop(server, peer);
    tend(server);
}

static bool set_options(int descriptor) {
    static const int options[][3] = {
        {SOL_SOCKET, SO_KEEPALIVE, 1},
        {IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_SECONDS},
        {IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_SECONDS},
        {IPPROTO_TCP, TCP_KEEPCNT, KEEPALIVE_PROBES},
        {IPPROTO_TCP, TCP_NODELAY, 1},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (setsockopt(descriptor, options[i][0], options[i][1], &options[i][2], sizeof(int)) != 0)
            return false;
    return true;
}

static void on_accept(struct evconnlistener *listener, int descriptor, struct sockaddr *address,
                      int size, void *context) {
    Posix *const board = context;
    Peer *const peer = peer_with(board->tcp, NULL);
    (void)listener, (void)address, (void)size;
    if (!peer || !set_options(descriptor)) {
        evutil_closesocket(descriptor);
        return;
    }
    *peer = (Peer){.socket = required(
                       bufferevent_socket_new(board->events, descriptor, BEV_OPT_CLOSE_ON_FREE)),
                   .active_at = host_monotonic_us()};
    bufferevent_setcb(peer->socket, on_message, NULL, on_closed, board);
    bufferevent_setwatermark(peer->socket, EV_READ, 0, BUFFER_LIMIT);
    require(bufferevent_enable(peer->socket, EV_READ) == 0);
    tend(board->tcp);
}

static Peer *next_with_message(TcpServer *server) {
    for (size_t i = 1; i <= PEER_LIMIT; i++)
        if (unread(&server->peers[(server->turn + i) % PEER_LIMIT]))
            return &server->peers[(server->turn + i) % PEER_LIMIT];
    return NULL;
}

static size_t read_message(void *context, uint8_t *buffer, size_t room) {
    Posix *const board = context;
    TcpServer *const server = board->tcp;
    Peer *const peer = next_with_message(server);
    if (!peer)
        return 0;
    const size_t size = bufferevent_read(peer->socket, buffer, room);
    server->current = peer;
    server->turn = (size_t)(peer - server->peers);
    peer->awaits_answer = true;
    peer->active_at = host_monotonic_us();
    if (next_with_message(server))
        machine_tcp_arrived(&board->machine);
    return size;
}

static void write_answer(void *context, Bytes bytes) {
    Peer *const peer = ((Posix *)context)->tcp->current;
    if (!peer || unsent(peer) > BUFFER_LIMIT)
        return;
    peer->awaits_answer = false;
    peer->active_at = host_monotonic_us();
    require(bufferevent_write(peer->socket, bytes.data, bytes.size) == 0);
}

static bool program_serves(const Machine *machine) {
    for (uint32_t i = 0; i < machine->program.thread_count; i++)
        if (machine->memory.threads[i].trigger == TRIGGER_TCPIP)
            return true;
    return machine->settings[KEY_TCP_PORT];
}

void tcp_server_start(Posix *board) {
    char text[ADDRESS_TEXT_SIZE];
    const int descriptor =
        service_socket(board, "tcp", KEY_TCP_PORT, DEFAULT_PORT, program_serves(&board->machine));
    if (descriptor < 0)
        return;
    board->tcp = NEW(board->arena, TcpServer);
    board->tcp->listener = required(
        evconnlistener_new(board->events, on_accept, board, LEV_OPT_CLOSE_ON_EXEC, 0, descriptor));
    board->hal.tcp_read = read_message;
    board->hal.tcp_write = write_answer;
    board->link.hello.tcp_port = socket_port(descriptor);
    repeat_every(board, TEND_US, on_tend_due, board->tcp);
    if (program_serves(&board->machine))
        say("TCP server: %s:%u", address_text(board->machine.address, text),
            board->link.hello.tcp_port);
}
