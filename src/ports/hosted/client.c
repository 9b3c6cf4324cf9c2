// The one client socket: connect, send, gather the reply, and close in good order.
#include "ports/hosted/hosted.h"

enum {
    SILENCE_MS = 100, // Ends a reply from a peer that keeps the connection open.
    CLOSING_US = 5 * US_PER_SECOND,
    EXCHANGE_LIMIT = 16
};

// One request and its reply. It outlasts the program's wait. Closing a socket that has bytes
// unread, or yet to come, would reset the peer, so those are read and dropped until the peer closes
// too.
typedef struct {
    Hosted *board;
    Channel *socket; // NULL once it is closed.
    Timer *deadline, *silence;
    HostPort place;
    Ticket ticket;
    uint32_t reply_limit;
    size_t request_size, reply_size;
    bool is_connected, is_closing, has_dropped;
} Exchange;

// A ring, in which only the latest exchange can have the program waiting.
struct Client {
    Exchange exchanges[EXCHANGE_LIMIT];
    size_t latest;
};

static size_t unread(const Exchange *exchange) {
    return channel_unread(exchange->socket);
}

static void close_now(Exchange *exchange) {
    timer_stop(exchange->deadline);
    timer_stop(exchange->silence);
    if (exchange->socket)
        channel_close(exchange->socket);
    exchange->socket = NULL;
}

static void drop_surplus(Exchange *exchange) {
    ActivityLog *const log = &exchange->board->activity;
    const HostPort *const place = &exchange->place;
    if (!unread(exchange))
        return;
    channel_skip(exchange->socket, unread(exchange));
    if (exchange->has_dropped)
        return;
    exchange->has_dropped = true;
    if (exchange->reply_size == exchange->reply_limit)
        activity_fail_sparingly(
            log, ACTIVITY_CONNECTION,
            "the reply from %s:%u was cut to the %u bytes that its string holds", place->host,
            place->port, exchange->reply_limit);
    else
        activity_fail_sparingly(log, ACTIVITY_CONNECTION,
                                "the reply from %s:%u was cut: the rest came too late", place->host,
                                place->port);
}

// Wakes the program with what has arrived.
static void deliver(Exchange *exchange) {
    Hosted *const board = exchange->board;
    const size_t size = exchange->reply_size = MIN(unread(exchange), exchange->reply_limit);
    if (unread(exchange))
        activity_note(&board->activity, ACTIVITY_CONNECTION,
                      "sent %zu bytes to %s:%u, and got %zu back", exchange->request_size,
                      exchange->place.host, exchange->place.port, size);
    pace_catch_up(board);
    machine_complete(&board->machine, exchange->ticket, 0,
                     (Bytes){channel_peek(exchange->socket).data, size});
    channel_skip(exchange->socket, size);
    drop_surplus(exchange);
}

// Closes at once, so that a request that has not yet gone cannot take effect later.
static void fail(Exchange *exchange, const char *cause) {
    activity_fail_sparingly(&exchange->board->activity, ACTIVITY_CONNECTION,
                            "the request to %s:%u failed: %s", exchange->place.host,
                            exchange->place.port, cause);
    deliver(exchange);
    close_now(exchange);
}

static void on_sent(Channel *socket, void *context) {
    Exchange *const exchange = context;
    if (exchange->is_closing && !channel_unsent(socket) && !channel_end_sending(socket))
        close_now(exchange);
}

static void finish(Exchange *exchange) {
    deliver(exchange);
    exchange->is_closing = true;
    timer_stop(exchange->silence);
    timer_start(exchange->deadline, CLOSING_US);
    on_sent(exchange->socket, exchange);
}

static void on_bytes(Channel *socket, void *context) {
    Exchange *const exchange = context;
    (void)socket;
    if (exchange->is_closing)
        drop_surplus(exchange);
    else if (unread(exchange) >= exchange->reply_limit)
        finish(exchange);
    else
        timer_start(exchange->silence, (uint64_t)SILENCE_MS * US_PER_MS);
}

// Reading starts only once connected, or libevent would lose the cause of a refusal.
static void on_change(Channel *socket, ChannelChange change, const char *cause, void *context) {
    Exchange *const exchange = context;
    if (change == CHANNEL_CONNECTED) {
        exchange->is_connected = true;
        channel_set_reading(socket, true);
    } else if (exchange->is_closing) {
        close_now(exchange);
    } else if (change != CHANNEL_ENDED) {
        fail(exchange, cause);
    } else if (!unread(exchange)) {
        fail(exchange, "it closed the connection without a reply");
    } else {
        deliver(exchange);
        close_now(exchange);
    }
}

static void on_time_up(void *context) {
    Exchange *const exchange = context;
    if (exchange->is_closing)
        close_now(exchange);
    else if (unread(exchange))
        finish(exchange);
    else
        fail(exchange, exchange->is_connected ? "no reply came within the timeout"
                                              : "no connection was made within the timeout");
}

static void on_located(Hosted *board, Ticket ticket, void *context, Location location) {
    Exchange *const exchange = context;
    if (!exchange->socket || exchange->ticket != ticket)
        return;
    if (location.is_blocked) {
        activity_note(&board->activity, ACTIVITY_CONNECTION, "the request to %s:%u was blocked",
                      exchange->place.host, exchange->place.port);
        deliver(exchange);
        close_now(exchange);
        return;
    }
    const char *const failure =
        location.failure ? location.failure : channel_connect(exchange->socket, location.endpoint);
    if (failure)
        fail(exchange, failure);
}

static Exchange *next_exchange(Client *client) {
    client->latest = (client->latest + 1) % EXCHANGE_LIMIT;
    Exchange *const exchange = &client->exchanges[client->latest];
    close_now(exchange);
    return exchange;
}

static bool start_request(void *context, Ticket ticket, const ClientRequest *request) {
    static const ChannelHandler handler = {on_bytes, on_sent, on_change};
    Hosted *const board = context;
    HostPort place;
    if (!network_name_place(board, "request", request, &place))
        return false;
    Exchange *const exchange = next_exchange(board->client);
    if (!network_locate(board, &place, ticket, exchange, on_located))
        return false;
    *exchange = (Exchange){.board = board,
                           .socket = channel_new(board),
                           .deadline = exchange->deadline,
                           .silence = exchange->silence,
                           .place = place,
                           .ticket = ticket,
                           .reply_limit = request->reply_limit,
                           .request_size = request->data.size};
    channel_set_handler(exchange->socket, &handler, exchange);
    channel_write(exchange->socket, request->data);
    timer_start(exchange->deadline, (uint64_t)request->timeout_ms * US_PER_MS);
    return true;
}

void client_install(Hosted *board) {
    board->client = NEW(board->arena, Client);
    for (size_t i = 0; i < EXCHANGE_LIMIT; i++) {
        Exchange *const exchange = &board->client->exchanges[i];
        exchange->deadline = timer_new(board, on_time_up, exchange);
        exchange->silence = timer_new(board, on_time_up, exchange);
    }
    board->hal.client = start_request;
}
