// The program's TCP server. A message is whatever one connection has sent, and they take turns.
#include "dsc/os/console.h"
#include "ports/hosted/hosted.h"

enum {
    DEFAULT_PORT = 17123,
    PEER_LIMIT = 32,
    INPUT_LIMIT = 256 * 1024,
    OUTPUT_LIMIT = 1024 * 1024,
    TEND_US = 100000,
    LINGER_US = 250000, // For the rest of an answer, to a peer that has finished sending.
    ANSWER_US = 10 * US_PER_SECOND,  // For its first part.
    GRACE_US = US_PER_SECOND,        // For a newcomer's first message.
    STALLED_US = 60 * US_PER_SECOND, // For bytes that the program or the peer does not take.
};

typedef struct {
    Channel *socket; // NULL if the place is free.
    char address[ADDRESS_TEXT_SIZE];
    uint64_t active_at;
    size_t bytes_read, bytes_written, bytes_sent;
    bool has_finished;  // It will send no more.
    bool is_deaf;       // It is gone, or has missed part of an answer, and so gets no more.
    bool awaits_answer; // To the last message that was read from it.
} Peer;

struct TcpServer {
    Hosted *board;
    Listener *listener;
    Peer peers[PEER_LIMIT];
    Peer *current; // The last that was read from, and so the only one that can be answered.
    size_t turn;
    bool has_read;
};

typedef struct {
    uint32_t declared, busy;
} ServingThreads;

static ServingThreads serving_threads(const Machine *machine) {
    ServingThreads count = {0};
    for (uint32_t i = 0; i < machine->program.thread_count; i++) {
        const Thread *const thread = &machine->memory.threads[i];
        if (thread->trigger != TRIGGER_TCPIP)
            continue;
        count.declared++;
        count.busy += thread->state != THREAD_STOPPED && thread->state != THREAD_IDLE;
    }
    return count;
}

static size_t unread(const Peer *peer) {
    return peer->socket ? channel_unread(peer->socket) : 0;
}
static size_t unsent(const Peer *peer) {
    return channel_unsent(peer->socket);
}

static Peer *peer_with(TcpServer *server, const Channel *socket) {
    for (Peer *peer = server->peers; peer < server->peers + PEER_LIMIT; peer++)
        if (peer->socket == socket)
            return peer;
    return NULL;
}

static Peer *next_with_message(TcpServer *server) {
    for (size_t i = 1; i <= PEER_LIMIT; i++)
        if (unread(&server->peers[(server->turn + i) % PEER_LIMIT]))
            return &server->peers[(server->turn + i) % PEER_LIMIT];
    return NULL;
}

static void complain(TcpServer *server, const Peer *peer, const char *trouble) {
    activity_fail_sparingly(&server->board->activity, ACTIVITY_CONNECTION, "TCP client %s %s",
                            peer->address, trouble);
}

static void drop(TcpServer *server, Peer *peer) {
    if (unread(peer))
        complain(server, peer, "sent bytes that the program never read");
    if (unsent(peer))
        complain(server, peer, "did not take all of its answer");
    activity_note(&server->board->activity, ACTIVITY_CONNECTION,
                  "TCP client %s is disconnected; the program read %zu bytes and wrote %zu",
                  peer->address, peer->bytes_read, peer->bytes_written);
    channel_close(peer->socket);
    *peer = (Peer){0};
    if (server->current == peer)
        server->current = NULL;
}

// Whether bytes are on their way from this peer to the program or back, and still moving.
static bool is_in_transit(const Peer *peer, uint64_t now) {
    return (unread(peer) || (unsent(peer) && !peer->is_deaf)) && now - peer->active_at < STALLED_US;
}

// Whether the program may yet write to this peer. It cannot say when an answer is complete, so the
// wait is longer while a thread that serves is still at work.
static bool may_be_answered(const TcpServer *server, const Peer *peer, uint64_t now) {
    if (peer != server->current || peer->is_deaf)
        return false;
    const uint64_t quiet_us = now - peer->active_at;
    if (serving_threads(&server->board->machine).busy)
        return peer->awaits_answer || quiet_us < ANSWER_US;
    return quiet_us < (peer->awaits_answer ? ANSWER_US : LINGER_US);
}

static bool is_idle(const TcpServer *server, const Peer *peer, uint64_t now) {
    return !is_in_transit(peer, now) && !may_be_answered(server, peer, now);
}

// Taking an answer counts as activity, however slowly it goes.
static void note_progress(Peer *peer, uint64_t now) {
    const size_t sent = peer->bytes_written - unsent(peer);
    if (sent != peer->bytes_sent && unsent(peer))
        peer->active_at = now;
    peer->bytes_sent = sent;
}

static void close_finished(TcpServer *server) {
    const uint64_t now = os_monotonic_us();
    for (Peer *peer = server->peers; peer < server->peers + PEER_LIMIT; peer++) {
        if (!peer->socket)
            continue;
        note_progress(peer, now);
        if (peer->has_finished && is_idle(server, peer, now))
            drop(server, peer);
    }
    listener_set_resting(server->listener, false);
}

static void on_tend_due(void *server) {
    close_finished(server);
}

static void throttle(const Peer *peer) {
    if (!peer->has_finished)
        throttle_input(peer->socket, INPUT_LIMIT);
}

static void on_message(Channel *socket, void *context) {
    TcpServer *const server = context;
    Peer *const peer = peer_with(server, socket);
    pace_catch_up(server->board);
    peer->active_at = os_monotonic_us();
    throttle(peer);
    if (unread(peer))
        machine_tcp_arrived(&server->board->machine);
}

// What a peer sent before it left is still a command, so a failure to write does not end reading.
static void on_closed(Channel *socket, ChannelChange change, const char *cause, void *context) {
    TcpServer *const server = context;
    Peer *const peer = peer_with(server, socket);
    (void)cause;
    peer->has_finished |= change != CHANNEL_WRITE_FAILED;
    peer->is_deaf |= change != CHANNEL_ENDED;
    close_finished(server);
}

// A free place, else that of the longest idle peer, or NULL if a newcomer must wait.
static Peer *place_for_newcomer(TcpServer *server) {
    const uint64_t now = os_monotonic_us();
    Peer *idlest = NULL;
    if (peer_with(server, NULL))
        return peer_with(server, NULL);
    for (Peer *peer = server->peers; peer < server->peers + PEER_LIMIT; peer++)
        if (is_idle(server, peer, now) && (!idlest || peer->active_at < idlest->active_at) &&
            (unread(peer) || !channel_has_bytes_coming(peer->socket)))
            idlest = peer;
    return idlest && (idlest->bytes_read || now - idlest->active_at > GRACE_US) ? idlest : NULL;
}

static void admit(TcpServer *server, Peer *peer, Newcomer newcomer) {
    static const ChannelHandler handler = {.on_bytes = on_message, .on_change = on_closed};
    if (peer->socket) {
        complain(server, peer, "was the longest idle, and is dropped to make room for another");
        drop(server, peer);
    }
    *peer = (Peer){.socket = newcomer.channel, .active_at = os_monotonic_us()};
    address_text(newcomer.address, peer->address);
    activity_note(&server->board->activity, ACTIVITY_CONNECTION, "TCP client %s is connected",
                  peer->address);
    if (!newcomer.is_probed)
        complain(server, peer, "cannot be probed, so its loss may go unnoticed");
    channel_set_handler(peer->socket, &handler, server);
    throttle(peer);
}

// One that cannot be taken yet stays in the system's queue, and the listener rests until
// close_finished next runs.
static void on_newcomer(void *context) {
    TcpServer *const server = context;
    Peer *const place = place_for_newcomer(server);
    const Newcomer newcomer = place ? listener_accept(server->listener) : (Newcomer){0};
    if (newcomer.channel) {
        admit(server, place, newcomer);
        return;
    }
    if (newcomer.failure)
        activity_fail_sparingly(&server->board->activity, ACTIVITY_CONNECTION,
                                "the TCP server cannot take a client: %s", newcomer.failure);
    listener_set_resting(server->listener, true);
}

static size_t read_message(void *context, uint8_t *buffer, size_t room) {
    Hosted *const board = context;
    TcpServer *const server = board->tcp;
    Peer *const peer = next_with_message(server);
    if (!peer)
        return 0;
    const size_t size = channel_read(peer->socket, buffer, room);
    server->current = peer;
    server->has_read = true;
    server->turn = (size_t)(peer - server->peers);
    peer->bytes_read += size;
    peer->awaits_answer = true;
    peer->active_at = os_monotonic_us();
    throttle(peer);
    if (next_with_message(server))
        machine_tcp_arrived(&board->machine);
    return size;
}

// Skipping part of an answer and going on would corrupt the stream, so the connection ends.
static void cut_off(TcpServer *server, Peer *peer) {
    complain(server, peer, "is cut off: over 1 MiB of answers were waiting for it");
    peer->is_deaf = peer->has_finished = true;
    channel_set_reading(peer->socket, false);
}

static void write_answer(void *context, Bytes bytes) {
    Hosted *const board = context;
    Peer *const peer = board->tcp->current;
    if (!peer && board->tcp->has_read && bytes.size)
        activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION,
                                "the TCP server's answer was lost: its client had gone");
    if (peer && !peer->is_deaf && unsent(peer) > OUTPUT_LIMIT)
        cut_off(board->tcp, peer);
    if (!peer || peer->is_deaf)
        return;
    peer->bytes_written += bytes.size;
    peer->awaits_answer = false;
    peer->active_at = os_monotonic_us();
    channel_write(peer->socket, bytes);
}

void tcp_server_start(Hosted *board) {
    char text[ADDRESS_TEXT_SIZE];
    const bool is_wanted =
        serving_threads(&board->machine).declared || board->machine.settings[KEY_TCP_PORT];
    const int handle = service_socket(board, "tcp", KEY_TCP_PORT, DEFAULT_PORT, is_wanted);
    if (handle < 0)
        return;
    board->tcp = NEW(board->arena, TcpServer);
    board->tcp->board = board;
    board->tcp->listener = listener_new(board, handle, on_newcomer, board->tcp);
    board->hal.tcp_read = read_message;
    board->hal.tcp_write = write_answer;
    board->link.hello.tcp_port = listening_port(handle);
    repeat_every(board, TEND_US, on_tend_due, board->tcp);
    if (is_wanted)
        say("TCP server: %s:%u", address_text(board->machine.address, text),
            board->link.hello.tcp_port);
}
