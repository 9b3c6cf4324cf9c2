// The rules that the website's and the panel's HTTP servers share.
#include "ports/hosted/http.h"
#include "dsc/base/buffer.h"
#include <stdio.h>

enum { TARGET_LIMIT = 8 * 1024, HEADERS_LIMIT = 8 * 1024, NOT_MODIFIED = 304 };

const char http_too_slow[] =
    "HTTP/1.1 408 Request Timeout\r\nConnection: close\r\n\r\nThe request took too long.\n";
const char http_too_many[] = "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n\r\nThere "
                             "are too many connections.\n";

static size_t headers_size(HttpExchange *request) {
    size_t size = 0;
    for (HttpHeader header = {0}; http_next_header(request, &header);)
        size += strlen(header.name) + strlen(header.value) + strlen(": \r\n");
    return size;
}

void http_dispatch(Hosted *board, HttpExchange *request, HttpHandler *handler) {
    pace_catch_up(board);
    if (strlen(http_target(request)) > TARGET_LIMIT)
        http_refuse(request, 414, "The address is too long.");
    else if (headers_size(request) > HEADERS_LIMIT)
        http_refuse(request, 431, "The headers are too long.");
    else
        handler(board, request);
}

const char *http_header(HttpExchange *request, const char *name) {
    for (HttpHeader header = {0}; http_next_header(request, &header);)
        if (compare_any_case(header.name, name) == 0)
            return header.value;
    return NULL;
}

Bytes http_header_list(Arena *arena, HttpExchange *request, const char *name) {
    Buffer list = {.arena = arena};
    for (HttpHeader header = {0}; http_next_header(request, &header);)
        if (compare_any_case(header.name, name) == 0)
            buffer_format(&list, "%s%s", list.size ? ", " : "", header.value);
    return buffer_bytes(&list);
}

// Libraries give no length for HEAD, nor to an HTTP/1.0 client, which then cannot notice a cut.
void http_finish(HttpExchange *request, int status) {
    char length[24];
    if (status != NOT_MODIFIED &&
        snprintf(length, sizeof length, "%zu", http_reply_size(request)) > 0)
        http_add_header(request, "Content-Length", length);
    http_send(request, status, strcmp(http_method(request), "HEAD") != 0);
}

void http_answer(HttpExchange *request, int status, const char *type, Bytes body) {
    http_add_header(request, "Content-Type", type);
    http_add_header(request, "Cache-Control", "no-store");
    http_add_header(request, "X-Content-Type-Options", "nosniff");
    http_add_body(request, body, false);
    http_finish(request, status);
}

void http_refuse(HttpExchange *request, int status, const char *reason) {
    http_answer(request, status, "text/plain; charset=utf-8", bytes_of(reason));
}
