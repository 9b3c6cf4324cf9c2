// evhttp neither counts connections nor limits the time for a whole request. So this makes each
// connection's bufferevent, keeps a reference to it, and looks them all over from time to time.
#include "ports/posix/http.h"
#include <event2/keyvalq_struct.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>

enum {
    CONNECTION_LIMIT = 128,
    TARGET_LIMIT = 8 * 1024,
    HEADERS_LIMIT = 8 * 1024,
    HEAD_CUTOFF = 32 * 1024, // Past this evhttp itself answers 400, without reading on.
    BODY_LIMIT = 4 * 1024,
    IDLE_SECONDS = 10,
    SWEEP_US = 250000,
};

typedef struct {
    struct bufferevent *socket; // NULL if the place is free.
    uint64_t active_at;
    bool was_served;
} Visitor;

typedef struct {
    Posix *board;
    HttpHandler *handler;
    Visitor visitors[CONNECTION_LIMIT];
} HttpServer;

// evhttp takes its callbacks away when it has done with a connection.
static bool is_closed(const Visitor *visitor) {
    void *owner = NULL;
    bufferevent_getcb(visitor->socket, NULL, NULL, NULL, &owner);
    return !owner;
}

static void forget(Visitor *visitor) {
    bufferevent_decref(visitor->socket);
    *visitor = (Visitor){0};
}

static bool is_sending(const Visitor *visitor) {
    return evbuffer_get_length(bufferevent_get_output(visitor->socket)) > 0;
}

// A connection that is merely being kept alive is closed without a word.
static void dismiss(Visitor *visitor, const char *reply) {
    const bool is_waiting =
        !visitor->was_served || evbuffer_get_length(bufferevent_get_input(visitor->socket));
    if (is_waiting && !is_sending(visitor))
        (void)send(bufferevent_getfd(visitor->socket), reply, strlen(reply),
                   MSG_DONTWAIT | MSG_NOSIGNAL);
    bufferevent_trigger_event(visitor->socket, BEV_EVENT_READING | BEV_EVENT_TIMEOUT, 0);
    forget(visitor);
}

static void sweep(int descriptor, short what, void *context) {
    HttpServer *const server = context;
    const uint64_t now = host_monotonic_us();
    (void)descriptor, (void)what;
    for (Visitor *visitor = server->visitors; visitor < server->visitors + CONNECTION_LIMIT;
         visitor++) {
        if (!visitor->socket)
            continue;
        if (is_closed(visitor))
            forget(visitor);
        else if (!is_sending(visitor) &&
                 now - visitor->active_at > (uint64_t)IDLE_SECONDS * US_PER_SECOND)
            dismiss(visitor, "HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n\r\nThe request "
                             "took too long.\n");
    }
}

// When all places are taken the longest idle gives way, so silent clients cannot keep others out.
static Visitor *free_place(HttpServer *server) {
    Visitor *idlest = server->visitors;
    for (Visitor *visitor = server->visitors; visitor < server->visitors + CONNECTION_LIMIT;
         visitor++) {
        if (visitor->socket && is_closed(visitor))
            forget(visitor);
        if (!visitor->socket)
            return visitor;
        if (visitor->active_at < idlest->active_at)
            idlest = visitor;
    }
    dismiss(idlest, "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n\r\nThere are too "
                    "many connections.\n");
    return idlest;
}

static struct bufferevent *on_connection(struct event_base *events, void *server) {
    struct bufferevent *const socket =
        required(bufferevent_socket_new(events, -1, BEV_OPT_CLOSE_ON_FREE));
    bufferevent_setwatermark(socket, EV_READ, 0, 2 * HEAD_CUTOFF);
    bufferevent_incref(socket);
    *free_place(server) = (Visitor){socket, host_monotonic_us(), false};
    return socket;
}

static size_t headers_size(struct evhttp_request *request) {
    size_t size = 0;
    for (const struct evkeyval *header = evhttp_request_get_input_headers(request)->tqh_first;
         header; header = header->next.tqe_next)
        size += strlen(header->key) + strlen(header->value) + strlen(": \r\n");
    return size;
}

static void on_request(struct evhttp_request *request, void *context) {
    HttpServer *const server = context;
    struct bufferevent *const socket =
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(request));
    for (Visitor *visitor = server->visitors; visitor < server->visitors + CONNECTION_LIMIT;
         visitor++)
        if (visitor->socket == socket)
            *visitor = (Visitor){socket, host_monotonic_us(), true};
    pace_catch_up(server->board);
    if (strlen(evhttp_request_get_uri(request)) > TARGET_LIMIT)
        http_refuse(request, 414, "The address is too long.");
    else if (headers_size(request) > HEADERS_LIMIT)
        http_refuse(request, 431, "The headers are too long.");
    else
        server->handler(server->board, request);
}

void http_serve(Posix *board, int listener, HttpHandler *handler) {
    HttpServer *const server = NEW(board->arena, HttpServer);
    struct evhttp *const http = required(evhttp_new(board->events));
    server->board = board;
    server->handler = handler;
    evhttp_set_bevcb(http, on_connection, server);
    evhttp_set_gencb(http, on_request, server);
    evhttp_set_max_headers_size(http, HEAD_CUTOFF);
    evhttp_set_max_body_size(http, BODY_LIMIT);
    evhttp_set_timeout(http, IDLE_SECONDS + 1);
    // Connections inherit the option, without which the end of a page can wait 40 ms.
    require(setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
            evhttp_accept_socket(http, listener) == 0);
    repeat_every(board, SWEEP_US, sweep, server);
}

const char *http_header(struct evhttp_request *request, const char *name) {
    return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

// It fails for a value that would break out of its line, and that header is then left out.
void http_add_header(struct evhttp_request *request, const char *name, const char *value) {
    (void)evhttp_add_header(evhttp_request_get_output_headers(request), name, value);
}

void http_finish(struct evhttp_request *request, int status) {
    struct evbuffer *const body = evhttp_request_get_output_buffer(request);
    char length[24];
    if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD) {
        if (status != HTTP_NOTMODIFIED &&
            snprintf(length, sizeof length, "%zu", evbuffer_get_length(body)) > 0)
            http_add_header(request, "Content-Length", length);
        require(evbuffer_drain(body, evbuffer_get_length(body)) == 0);
    }
    evhttp_send_reply(request, status, NULL, NULL);
}

void http_answer(struct evhttp_request *request, int status, const char *type, Bytes body) {
    http_add_header(request, "Content-Type", type);
    http_add_header(request, "Cache-Control", "no-store");
    http_add_header(request, "X-Content-Type-Options", "nosniff");
    require(!body.size ||
            evbuffer_add(evhttp_request_get_output_buffer(request), body.data, body.size) == 0);
    http_finish(request, status);
}

void http_refuse(struct evhttp_request *request, int status, const char *reason) {
    http_answer(request, status, "text/plain; charset=utf-8", bytes_of(reason));
}
