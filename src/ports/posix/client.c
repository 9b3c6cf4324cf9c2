// The one client socket: connect, send, take the first reply, close.
#include "ports/posix/posix.h"
#include <netinet/in.h>

struct Client {
    struct bufferevent *socket; // NULL between requests.
    struct event *deadline;
    Ticket ticket;
};

static void finish(Posix *board) {
    Client *const client = board->client;
    pace_catch_up(board);
    struct bufferevent *const socket = client->socket;
    struct evbuffer *const reply = bufferevent_get_input(socket);
    client->socket = NULL;
    require(event_del(client->deadline) == 0);
    machine_complete(&board->machine, client->ticket, 0,
                     (Bytes){evbuffer_pullup(reply, -1), evbuffer_get_length(reply)});
    bufferevent_free(socket);
}

static void on_reply(struct bufferevent *socket, void *board) {
    (void)socket;
    finish(board);
}

static void on_change(struct bufferevent *socket, short what, void *board) {
    (void)socket;
    if (!(what & BEV_EVENT_CONNECTED))
        finish(board);
}

static void on_deadline(int descriptor, short what, void *board) {
    (void)descriptor, (void)what;
    finish(board);
}

static void on_located(Posix *board, Ticket ticket, void *context, Endpoint endpoint) {
    const Client *const client = board->client;
    const struct sockaddr_in address = endpoint_socket_address(endpoint);
    (void)context;
    if (!client->socket || client->ticket != ticket)
        return;
    if (!endpoint.address ||
        bufferevent_socket_connect(client->socket, (const struct sockaddr *)&address,
                                   sizeof address) != 0 ||
        bufferevent_enable(client->socket, EV_READ | EV_WRITE) != 0)
        finish(board);
}

static bool start_request(void *context, Ticket ticket, const ClientRequest *request) {
    Posix *const board = context;
    Client *const client = board->client;
    const struct timeval timeout = interval_of((uint64_t)request->timeout_ms * US_PER_MS);
    HostPort place;
    if (!host_port_set(&place, request->host, request->port) ||
        !network_locate(board, &place, ticket, NULL, on_located))
        return false;
    client->ticket = ticket;
    client->socket = required(
        bufferevent_socket_new(board->events, -1, BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS));
    bufferevent_setcb(client->socket, on_reply, NULL, on_change, board);
    bufferevent_setwatermark(client->socket, EV_READ, 0, MAX(request->reply_limit, 1));
    require(bufferevent_disable(client->socket, EV_WRITE) == 0 &&
            bufferevent_write(client->socket, request->data.data, request->data.size) == 0 &&
            evtimer_add(client->deadline, &timeout) == 0);
    return true;
}

void client_install(Posix *board) {
    board->client = NEW(board->arena, Client);
    board->client->deadline = required(evtimer_new(board->events, on_deadline, board));
    board->hal.client = start_request;
}
