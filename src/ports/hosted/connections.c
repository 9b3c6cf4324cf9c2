// The connections of client ports that stay open: connect, carry bytes, and close in good order.
#include "ports/hosted/hosted.h"

enum {
    CONNECTION_LIMIT = 64, // Counting those that are still closing.
    UNREAD_LIMIT = 64 * 1024,
    UNSENT_LIMIT = 256 * 1024,
    CLOSING_US = 5 * US_PER_SECOND,
};

typedef enum {
    STAGE_FREE,
    STAGE_OPENING,
    STAGE_ABANDONED, // Closed while opening. Its thread has yet to hear of that.
    STAGE_OPEN,      // The program has it, though the peer may have gone.
    STAGE_CLOSING,   // The program has let go. Its last bytes are sent, and the peer's are dropped.
} Stage;

typedef struct {
    Hosted *board;
    Timer *deadline;
    Stage stage;
    Channel *socket;
    uint32_t client;
    Ticket ticket;
    HostPort place;
    size_t unsent_before; // When the deadline for closing was set.
    bool has_ended;       // Nothing more will arrive.
    bool has_failed;      // Nothing more can be sent, and that has been said.
    bool has_said_goodbye;
} Connection;

struct Connections {
    Connection all[CONNECTION_LIMIT];
    size_t used; // Those after these have never been used.
};

static void report(const Connection *connection, const char *what, const char *cause) {
    activity_fail_sparingly(&connection->board->activity, ACTIVITY_CONNECTION,
                            "the connection to %s:%u %s: %s", connection->place.host,
                            connection->place.port, what, cause);
}

static void note(const Connection *connection, const char *what) {
    activity_note(&connection->board->activity, ACTIVITY_CONNECTION, "the connection to %s:%u %s",
                  connection->place.host, connection->place.port, what);
}

static size_t still_to_send(const Connection *connection) {
    return connection->has_failed ? 0 : channel_unsent(connection->socket);
}

static void release(Connection *connection) {
    timer_stop(connection->deadline);
    channel_close(connection->socket);
    connection->stage = STAGE_FREE;
}

// This runs the program, which may reuse the connection, so it comes last in a callback.
static void finish_opening(Connection *connection, bool has_opened) {
    Hosted *const board = connection->board;
    const Ticket ticket = connection->ticket;
    timer_stop(connection->deadline);
    if (has_opened) {
        connection->stage = STAGE_OPEN;
        channel_set_reading(connection->socket, true);
        note(connection, "was opened");
    } else {
        release(connection);
    }
    pace_catch_up(board);
    machine_complete(&board->machine, ticket, has_opened, (Bytes){0});
}

static void fail_opening(Connection *connection, const char *cause) {
    report(connection, "could not be opened", cause);
    finish_opening(connection, false);
}

// Once either side is done and all has been sent, the peer is told so. Closing the socket before
// the peer has closed its side could reset the connection, and lose those last bytes.
static void wind_down(Connection *connection) {
    const bool is_closing = connection->stage == STAGE_CLOSING;
    if (still_to_send(connection) || !(is_closing || connection->has_ended))
        return;
    if (!connection->has_said_goodbye && !connection->has_failed)
        connection->has_failed = !channel_end_sending(connection->socket);
    connection->has_said_goodbye = true;
    if (is_closing && connection->has_ended)
        release(connection);
}

static void take_in(Connection *connection) {
    if (connection->stage == STAGE_CLOSING)
        channel_skip(connection->socket, channel_unread(connection->socket));
    if (!connection->has_ended)
        throttle_input(connection->socket, UNREAD_LIMIT);
}

static void on_bytes(Channel *socket, void *connection) {
    (void)socket;
    take_in(connection);
}

static void on_sent(Channel *socket, void *connection) {
    (void)socket;
    wind_down(connection);
}

// After a failure to write, what the peer had sent may still be on its way, and then its end.
static void on_peer_gone(Connection *connection, ChannelChange change, const char *cause) {
    const bool is_in_use = connection->stage == STAGE_OPEN;
    if (change == CHANNEL_ENDED && is_in_use)
        note(connection, "was closed by the peer");
    if (change != CHANNEL_ENDED && still_to_send(connection))
        report(connection, "was lost with bytes unsent", cause);
    else if (change != CHANNEL_ENDED && is_in_use && !connection->has_failed)
        report(connection, "was lost", cause);
    connection->has_failed |= change != CHANNEL_ENDED;
    connection->has_ended |= change != CHANNEL_WRITE_FAILED;
    wind_down(connection);
}

static void on_change(Channel *socket, ChannelChange change, const char *cause, void *context) {
    Connection *const connection = context;
    (void)socket;
    if (connection->stage == STAGE_ABANDONED)
        finish_opening(connection, false);
    else if (connection->stage != STAGE_OPENING)
        on_peer_gone(connection, change, cause);
    else if (change == CHANNEL_CONNECTED)
        finish_opening(connection, true);
    else
        fail_opening(connection, cause);
}

static void await_closing(Connection *connection) {
    connection->unsent_before = still_to_send(connection);
    timer_start(connection->deadline, CLOSING_US);
}

static void on_time_up(void *context) {
    Connection *const connection = context;
    if (connection->stage == STAGE_OPENING) {
        fail_opening(connection, "no connection was made within the timeout");
    } else if (connection->stage == STAGE_ABANDONED) {
        finish_opening(connection, false);
    } else if (still_to_send(connection) < connection->unsent_before) {
        await_closing(connection);
    } else {
        if (still_to_send(connection))
            report(connection, "was closed with bytes unsent", "the peer has stopped taking them");
        release(connection);
    }
}

static void on_located(Hosted *board, Ticket ticket, void *context, Location location) {
    Connection *const connection = context;
    (void)board;
    if (connection->stage != STAGE_OPENING || connection->ticket != ticket)
        return;
    if (location.is_blocked) {
        note(connection, "was blocked");
        finish_opening(connection, false);
        return;
    }
    const char *const failure = location.failure
                                    ? location.failure
                                    : channel_connect(connection->socket, location.endpoint);
    if (failure)
        fail_opening(connection, failure);
}

// If none is free, one that waits only for its peer to close gives way. Returns NULL if none does.
static Connection *spare_connection(Hosted *board) {
    Connections *const connections = board->connections;
    Connection *const end = connections->all + connections->used;
    Connection *lingering = NULL;
    for (Connection *each = connections->all; each < end; each++) {
        if (each->stage == STAGE_FREE)
            return each;
        if (each->stage == STAGE_CLOSING && each->has_said_goodbye)
            lingering = each;
    }
    if (connections->used < CONNECTION_LIMIT) {
        connections->used++;
        end->deadline = timer_new(board, on_time_up, end);
        return end;
    }
    if (lingering)
        release(lingering);
    return lingering;
}

static bool open_connection(void *context, Ticket ticket, uint32_t client,
                            const ClientRequest *request) {
    static const ChannelHandler handler = {on_bytes, on_sent, on_change};
    Hosted *const board = context;
    HostPort place;
    if (!network_name_place(board, "connection", request, &place))
        return false;
    Connection *const connection = spare_connection(board);
    if (!connection)
        activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION,
                                "the connection to %s:%u could not be opened: %d others are in use",
                                place.host, place.port, CONNECTION_LIMIT);
    if (!connection || !network_locate(board, &place, ticket, connection, on_located))
        return false;
    *connection = (Connection){.board = board,
                               .deadline = connection->deadline,
                               .stage = STAGE_OPENING,
                               .socket = channel_new(board),
                               .client = client,
                               .ticket = ticket,
                               .place = place};
    channel_set_handler(connection->socket, &handler, connection);
    timer_start(connection->deadline, (uint64_t)request->timeout_ms * US_PER_MS);
    return true;
}

static Connection *find(const Hosted *board, uint32_t client, Stage stage) {
    Connections *const connections = board->connections;
    for (Connection *each = connections->all; each < connections->all + connections->used; each++)
        if (each->stage == stage && each->client == client)
            return each;
    return NULL;
}

static bool send_bytes(void *board, uint32_t client, Bytes bytes) {
    const Connection *const connection = find(board, client, STAGE_OPEN);
    if (!connection || connection->has_ended || connection->has_failed)
        return false;
    if (channel_unsent(connection->socket) + bytes.size > UNSENT_LIMIT) {
        report(connection, "refused a Send", "the peer has yet to take what is queued");
        return false;
    }
    channel_write(connection->socket, bytes);
    return true;
}

static size_t receive_bytes(void *board, uint32_t client, uint8_t *buffer, size_t room) {
    Connection *const connection = find(board, client, STAGE_OPEN);
    if (!connection)
        return 0;
    const size_t size = channel_read(connection->socket, buffer, room);
    take_in(connection);
    return size;
}

static size_t count_unread(void *board, uint32_t client) {
    const Connection *const connection = find(board, client, STAGE_OPEN);
    return connection ? channel_unread(connection->socket) : 0;
}

static bool is_open(void *board, uint32_t client) {
    const Connection *const connection = find(board, client, STAGE_OPEN);
    return connection && !connection->has_ended;
}

static void close_connection(void *board, uint32_t client) {
    Connection *const opening = find(board, client, STAGE_OPENING);
    Connection *const open = find(board, client, STAGE_OPEN);
    if (opening) {
        opening->stage = STAGE_ABANDONED;
        timer_start(opening->deadline, 0);
    }
    if (open) {
        open->stage = STAGE_CLOSING;
        take_in(open);
        await_closing(open);
        wind_down(open);
    }
}

void connections_install(Hosted *board) {
    static const ConnectionHooks hooks = {open_connection, send_bytes, receive_bytes,
                                          count_unread,    is_open,    close_connection};
    board->connections = NEW(board->arena, Connections);
    board->hal.connections = &hooks;
}

void connections_finish(Hosted *board) {
    const Connections *const connections = board->connections;
    for (size_t i = 0; i < connections->used; i++)
        if (connections->all[i].stage >= STAGE_OPEN && still_to_send(&connections->all[i]))
            report(&connections->all[i], "was closed with bytes unsent",
                   "the board is stopping or restarting");
}
