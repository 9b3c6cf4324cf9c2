// An HTTP server with the limits that docs/security.md states.
#ifndef DSC_PORTS_HOSTED_HTTP_H
#define DSC_PORTS_HOSTED_HTTP_H

#include "ports/hosted/hosted.h"

// A request and its reply. It lasts until it is finished or abandoned.
typedef struct HttpExchange HttpExchange;

// It may answer later.
typedef void HttpHandler(Hosted *board, HttpExchange *request);

// http.c

// Gives a request that has arrived whole to the handler, unless it breaks a limit.
void http_dispatch(Hosted *board, HttpExchange *request, HttpHandler *handler);
// NULL if the client did not send it.
const char *http_header(HttpExchange *request, const char *name);
// A header that may come on several lines, joined with commas.
Bytes http_header_list(Arena *arena, HttpExchange *request, const char *name);
// Sends the body that has been added, or for HEAD, just its length.
void http_finish(HttpExchange *request, int status);
void http_answer(HttpExchange *request, int status, const char *type, Bytes body);
void http_refuse(HttpExchange *request, int status, const char *reason);

// The platform supplies the rest, and keeps to these limits.

enum {
    HTTP_CONNECTION_LIMIT = 128,
    HTTP_HEAD_CUTOFF = 32 * 1024, // Past this the answer is 400, and no more is read.
    HTTP_BODY_LIMIT = 16 * 1024,
    HTTP_IDLE_SECONDS = 10,
    HTTP_STALLED_SECONDS = 60, // For a client that takes none of its reply.
};

// Whole replies, for a connection that is closed before it has made its request.
extern const char http_too_slow[], http_too_many[];

typedef struct {
    const char *name, *value;
    const void *place; // The platform's note of where it has got to.
} HttpHeader;

void http_serve(Hosted *board, int handle, HttpHandler *handler);
// "GET", "HEAD", "POST" or some other word.
const char *http_method(HttpExchange *request);
const char *http_target(HttpExchange *request);
// Steps from a zeroed `header` through those of the request. Returns false after the last.
bool http_next_header(HttpExchange *request, HttpHeader *header);
Bytes http_body(HttpExchange *request);
uint32_t http_peer(HttpExchange *request);
// False if the connection was closed to make room for another. Only http_abandon may follow then.
bool http_has_client(HttpExchange *request);
void http_abandon(HttpExchange *request);

// A value that would break out of its line is left out.
void http_add_header(HttpExchange *request, const char *name, const char *value);
// Bytes that last as long as the board need not be copied.
void http_add_body(HttpExchange *request, Bytes bytes, bool is_lasting);
size_t http_reply_size(HttpExchange *request);
// Sets `*flag`, which is part of the board, once the reply has gone.
void http_flag_when_sent(HttpExchange *request, bool *flag);
void http_send(HttpExchange *request, int status, bool has_body);

#endif
