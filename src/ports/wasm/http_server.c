// An HTTP server whose requests the carrier has already parsed.
#include "emulator/booting.h"
#include "ports/hosted/http.h"
#include "ports/wasm/wasm.h"

typedef struct {
    Receiver receiver;
    Hosted *board;
    HttpHandler *handler;
} HttpServer;

struct HttpExchange {
    Receiver receiver;
    Arena arena;
    const char *method, *target, *headers; // The last is names and values, up to an empty text.
    Bytes body;
    uint32_t peer;
    Buffer reply_headers, reply;
    bool *flag;
    bool is_sent, is_dismissed;
};

static const char *after_text(const char *text) {
    return text + strlen(text) + 1;
}

// Only an exchange that has a flag to set outlasts its http_send.
static void on_exchange_event(Receiver *receiver, const Event *event) {
    HttpExchange *const request = (HttpExchange *)receiver;
    request->is_dismissed = event->head.kind == EVENT_DISMISSED;
    if (!request->is_sent)
        return;
    *request->flag |= !request->is_dismissed;
    receiver_free(receiver);
}

// A reset must not leave a client waiting for ever.
static void on_exchange_free(Receiver *receiver) {
    HttpExchange *const request = (HttpExchange *)receiver;
    if (!request->is_sent)
        carrier_close(receiver->handle);
    arena_free(&request->arena);
}

static void on_request(Receiver *receiver, const Event *event) {
    const HttpServer *const server = (const HttpServer *)receiver;
    if (event->head.kind != EVENT_REQUEST)
        return;
    HttpExchange *const request =
        receiver_new(sizeof *request, event->head.number, on_exchange_event);
    request->receiver.on_free = on_exchange_free;
    request->arena = arena_like(server->board->arena);
    request->reply.arena = request->reply_headers.arena = &request->arena;
    request->peer = event->head.address;
    Bytes rest = {
        (const uint8_t *)arena_copy(&request->arena, event->bytes.data, event->bytes.size),
        event->bytes.size};
    request->method = take_text(&rest);
    request->target = take_text(&rest);
    request->headers = (const char *)rest.data;
    while (*take_text(&rest))
        take_text(&rest);
    request->body = rest;
    http_dispatch(server->board, request, server->handler);
}

void http_serve(Hosted *board, int handle, HttpHandler *handler) {
    HttpServer *const server = receiver_new(sizeof *server, handle, on_request);
    Buffer rules = {.arena = board->arena};
    server->board = board;
    server->handler = handler;
    buffer_format(&rules,
                  "{\"connections\":%d,\"headSize\":%d,\"bodySize\":%d,\"idleSeconds\":%d,"
                  "\"stalledSeconds\":%d",
                  HTTP_CONNECTION_LIMIT, HTTP_HEAD_CUTOFF, HTTP_BODY_LIMIT, HTTP_IDLE_SECONDS,
                  HTTP_STALLED_SECONDS);
    buffer_add_member(&rules, "tooSlow", http_too_slow);
    buffer_add_member(&rules, "tooMany", http_too_many);
    buffer_add_byte(&rules, '}');
    carrier_serve_http(handle, buffer_text(&rules));
}

void http_turn_away(int exchange) {
    static const uint8_t headers[] = "Content-Type\0text/plain";
    const Bytes body = bytes_of(NO_PROGRAM_TEXT);
    carrier_respond(exchange, 503, headers, sizeof headers, body.data, body.size);
}

const char *http_method(HttpExchange *request) {
    return request->method;
}

const char *http_target(HttpExchange *request) {
    return request->target;
}

bool http_next_header(HttpExchange *request, HttpHeader *header) {
    const char *const name = header->value ? after_text(header->value) : request->headers;
    if (*name)
        *header = (HttpHeader){.name = name, .value = after_text(name)};
    return *name;
}

Bytes http_body(HttpExchange *request) {
    return request->body;
}

uint32_t http_peer(HttpExchange *request) {
    return request->peer;
}

bool http_has_client(HttpExchange *request) {
    return !request->is_dismissed;
}

void http_abandon(HttpExchange *request) {
    receiver_free(&request->receiver);
}

void http_add_header(HttpExchange *request, const char *name, const char *value) {
    if (strpbrk(value, "\r\n"))
        return;
    buffer_add(&request->reply_headers, name, strlen(name) + 1);
    buffer_add(&request->reply_headers, value, strlen(value) + 1);
}

void http_add_body(HttpExchange *request, Bytes bytes, bool is_lasting) {
    (void)is_lasting;
    buffer_add_bytes(&request->reply, bytes);
}

size_t http_reply_size(HttpExchange *request) {
    return request->reply.size;
}

void http_flag_when_sent(HttpExchange *request, bool *flag) {
    request->flag = flag;
}

void http_send(HttpExchange *request, int status, bool has_body) {
    carrier_respond(request->receiver.handle, status, request->reply_headers.data,
                    request->reply_headers.size, request->reply.data,
                    has_body ? request->reply.size : 0);
    request->is_sent = true;
    if (!request->flag)
        receiver_free(&request->receiver);
}
