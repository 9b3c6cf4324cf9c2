// An HTTP server on libevent's evhttp.
//
// evhttp neither counts connections nor limits the time for a whole request. So this makes each
// connection's bufferevent, keeps a reference to it, and looks them all over from time to time.
#include "ports/hosted/http.h"
#include "ports/posix/posix.h"
#include <event2/http.h>
#include <event2/keyvalq_struct.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

enum { SWEEP_US = 250000, WORTH_SHARING = 1024 };

typedef struct {
    struct bufferevent *socket; // NULL if the place is free.
    uint64_t active_at;
    bool was_served;
} Visitor;

typedef struct {
    Hosted *board;
    HttpHandler *handler;
    Visitor visitors[HTTP_CONNECTION_LIMIT];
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

// Reading is off from the end of a request to the end of its reply.
static bool is_being_served(const Visitor *visitor) {
    return is_sending(visitor) ||
           (visitor->was_served && !(bufferevent_get_enabled(visitor->socket) & EV_READ));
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

static void sweep(void *context) {
    HttpServer *const server = context;
    const uint64_t now = os_monotonic_us();
    for (Visitor *visitor = server->visitors; visitor < server->visitors + HTTP_CONNECTION_LIMIT;
         visitor++) {
        if (!visitor->socket)
            continue;
        if (is_closed(visitor))
            forget(visitor);
        else if (is_being_served(visitor))
            visitor->active_at = now;
        else if (now - visitor->active_at > (uint64_t)HTTP_IDLE_SECONDS * US_PER_SECOND)
            dismiss(visitor, http_too_slow);
    }
}

static bool is_idler(const Visitor *visitor, const Visitor *other) {
    return is_being_served(visitor) == is_being_served(other)
               ? visitor->active_at < other->active_at
               : is_being_served(other);
}

// When all places are taken the longest idle gives way, so silent clients cannot keep others out.
static Visitor *free_place(HttpServer *server) {
    Visitor *idlest = server->visitors;
    for (Visitor *visitor = server->visitors; visitor < server->visitors + HTTP_CONNECTION_LIMIT;
         visitor++) {
        if (visitor->socket && is_closed(visitor))
            forget(visitor);
        if (!visitor->socket)
            return visitor;
        if (is_idler(visitor, idlest))
            idlest = visitor;
    }
    dismiss(idlest, http_too_many);
    return idlest;
}

static struct bufferevent *on_connection(struct event_base *events, void *server) {
    struct bufferevent *const socket =
        required(bufferevent_socket_new(events, -1, BEV_OPT_CLOSE_ON_FREE));
    bufferevent_setwatermark(socket, EV_READ, 0, 2 * HTTP_HEAD_CUTOFF);
    bufferevent_incref(socket);
    *free_place(server) = (Visitor){socket, os_monotonic_us(), false};
    return socket;
}

// Left reading, evhttp drops a reply when the client closes its own half of the connection, or has
// sent nothing for the length of the timeout. It starts to read again once the reply has gone.
static void stop_reading(struct bufferevent *socket) {
    require(bufferevent_disable(socket, EV_READ) == 0);
}

static struct bufferevent *socket_of(struct evhttp_request *request) {
    return evhttp_connection_get_bufferevent(evhttp_request_get_connection(request));
}

static void on_request(struct evhttp_request *request, void *context) {
    HttpServer *const server = context;
    struct bufferevent *const socket = socket_of(request);
    stop_reading(socket);
    for (Visitor *visitor = server->visitors; visitor < server->visitors + HTTP_CONNECTION_LIMIT;
         visitor++)
        if (visitor->socket == socket)
            *visitor = (Visitor){socket, os_monotonic_us(), true};
    http_dispatch(server->board, (HttpExchange *)request, server->handler);
}

void http_serve(Hosted *board, int handle, HttpHandler *handler) {
    HttpServer *const server = NEW(board->arena, HttpServer);
    struct evhttp *const http = required(evhttp_new(board->platform->events));
    server->board = board;
    server->handler = handler;
    evhttp_set_bevcb(http, on_connection, server);
    evhttp_set_gencb(http, on_request, server);
    evhttp_set_max_headers_size(http, HTTP_HEAD_CUTOFF);
    evhttp_set_max_body_size(http, HTTP_BODY_LIMIT);
    evhttp_set_timeout(http, HTTP_STALLED_SECONDS);
    // Connections inherit the option, without which the end of a page can wait 40 ms.
    require(setsockopt(handle, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
            evhttp_accept_socket(http, handle) == 0);
    repeat_every(board, SWEEP_US, sweep, server);
}

// An HttpExchange is evhttp's request under another name.
static struct evhttp_request *own(HttpExchange *request) {
    return (struct evhttp_request *)request;
}

const char *http_method(HttpExchange *request) {
    switch (evhttp_request_get_command(own(request))) {
    case EVHTTP_REQ_GET: return "GET";
    case EVHTTP_REQ_HEAD: return "HEAD";
    case EVHTTP_REQ_POST: return "POST";
    default: return "OTHER";
    }
}

const char *http_target(HttpExchange *request) {
    return evhttp_request_get_uri(own(request));
}

bool http_next_header(HttpExchange *request, HttpHeader *header) {
    const struct evkeyval *const last = header->place;
    const struct evkeyval *const next =
        last ? last->next.tqe_next : evhttp_request_get_input_headers(own(request))->tqh_first;
    if (next)
        *header = (HttpHeader){next->key, next->value, next};
    return next;
}

Bytes http_body(HttpExchange *request) {
    struct evbuffer *const body = evhttp_request_get_input_buffer(own(request));
    const size_t size = evbuffer_get_length(body);
    return (Bytes){size ? required(evbuffer_pullup(body, -1)) : NULL, size};
}

uint32_t http_peer(HttpExchange *request) {
    const struct sockaddr *const peer =
        evhttp_connection_get_addr(evhttp_request_get_connection(own(request)));
    return peer ? address_in(peer) : 0;
}

bool http_has_client(HttpExchange *request) {
    return evhttp_request_get_connection(own(request));
}

void http_abandon(HttpExchange *request) {
    evhttp_request_free(own(request));
}

void http_add_header(HttpExchange *request, const char *name, const char *value) {
    (void)evhttp_add_header(evhttp_request_get_output_headers(own(request)), name, value);
}

// Large pieces are sent from where they are, so a slow reader holds no copy of them.
void http_add_body(HttpExchange *request, Bytes bytes, bool is_lasting) {
    struct evbuffer *const body = evhttp_request_get_output_buffer(own(request));
    if (is_lasting && bytes.size >= WORTH_SHARING)
        require(evbuffer_add_reference(body, bytes.data, bytes.size, NULL, NULL) == 0);
    else if (bytes.size)
        require(evbuffer_add(body, bytes.data, bytes.size) == 0);
}

size_t http_reply_size(HttpExchange *request) {
    return evbuffer_get_length(evhttp_request_get_output_buffer(own(request)));
}

static void on_sent(struct evhttp_request *request, void *flag) {
    (void)request;
    *(bool *)flag = true;
}

void http_flag_when_sent(HttpExchange *request, bool *flag) {
    evhttp_request_set_on_complete_cb(own(request), on_sent, flag);
}

void http_send(HttpExchange *request, int status, bool has_body) {
    struct bufferevent *const socket = socket_of(own(request));
    if (!has_body)
        require(evbuffer_drain(evhttp_request_get_output_buffer(own(request)),
                               http_reply_size(request)) == 0);
    evhttp_send_reply(own(request), status, NULL, NULL);
    stop_reading(socket);
}
