// Makes HTTP requests, with libevent.
#include "dsc/os/files.h"
#include "os/posix/on_demand.h"

enum { HTTP_PORT = 80 };

bool os_web_address(Arena *arena, const char *url, WebAddress *address) {
    struct evhttp_uri *const uri = libevent()->evhttp_uri_parse(url);
    if (!uri)
        return false;
    const char *const host = libevent()->evhttp_uri_get_host(uri);
    const char *const scheme = libevent()->evhttp_uri_get_scheme(uri);
    const int port = libevent()->evhttp_uri_get_port(uri);
    const bool is_usable = host && *host && scheme && strcmp(scheme, "http") == 0 &&
                           !libevent()->evhttp_uri_get_userinfo(uri);
    if (is_usable)
        *address = (WebAddress){arena_copy(arena, host, strlen(host)),
                                (uint16_t)(port < 0 ? HTTP_PORT : port)};
    libevent()->evhttp_uri_free(uri);
    return is_usable;
}

typedef struct {
    Arena *arena;
    struct event_base *events;
    WebReply *reply;
} Pending;

static void on_reply(struct evhttp_request *request, void *context) {
    const Pending *const pending = context;
    libevent()->event_base_loopbreak(pending->events);
    if (!request)
        return;
    struct evbuffer *const body = libevent()->evhttp_request_get_input_buffer(request);
    const char *const cookie = libevent()->evhttp_find_header(
        libevent()->evhttp_request_get_input_headers(request), "Set-Cookie");
    *pending->reply =
        (WebReply){libevent()->evhttp_request_get_response_code(request),
                   arena_copy(pending->arena, libevent()->evbuffer_pullup(body, -1),
                              libevent()->evbuffer_get_length(body)),
                   cookie ? arena_copy(pending->arena, cookie, strlen(cookie)) : NULL};
}

static void send_and_wait(Pending *pending, struct evhttp_connection *connection, const char *host,
                          const char *target, const char *cookie) {
    struct evhttp_request *const request = libevent()->evhttp_request_new(on_reply, pending);
    if (!request)
        return;
    struct evkeyvalq *const headers = libevent()->evhttp_request_get_output_headers(request);
    if (libevent()->evhttp_add_header(headers, "Host", host) != 0 ||
        (cookie && libevent()->evhttp_add_header(headers, "Cookie", cookie) != 0))
        libevent()->evhttp_request_free(request);
    else if (libevent()->evhttp_make_request(connection, request, EVHTTP_REQ_GET, target) == 0)
        libevent()->event_base_dispatch(pending->events);
}

// Every failure is reported once, in dsc's own words.
static void ignore_log(int severity, const char *message) {
    (void)severity, (void)message;
}

bool os_web_get(Arena *arena, WebAddress address, const char *target, const char *cookie,
                unsigned timeout_seconds, WebReply *reply) {
    libevent()->event_set_log_callback(ignore_log);
    Pending pending = {arena, libevent()->event_base_new(), reply};
    *reply = (WebReply){0};
    if (!pending.events)
        return false;
    struct evhttp_connection *const connection =
        libevent()->evhttp_connection_base_new(pending.events, NULL, address.host, address.port);
    if (connection) {
        libevent()->evhttp_connection_set_timeout(connection, (int)timeout_seconds);
        libevent()->evhttp_connection_set_max_body_size(connection, FILE_SIZE_LIMIT);
        send_and_wait(&pending, connection, address.host, target, cookie);
        libevent()->evhttp_connection_free(connection);
    }
    libevent()->event_base_free(pending.events);
    return reply->status != 0;
}
