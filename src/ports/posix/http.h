// An HTTP server with the limits that docs/security.md states.
#ifndef DSC_PORTS_POSIX_HTTP_H
#define DSC_PORTS_POSIX_HTTP_H

#include "ports/posix/posix.h"
#include <event2/http.h>

typedef void HttpHandler(Posix *board, struct evhttp_request *request);

void http_serve(Posix *board, int listener, HttpHandler *handler);
// NULL if the client did not send it.
const char *http_header(struct evhttp_request *request, const char *name);
void http_add_header(struct evhttp_request *request, const char *name, const char *value);
// Sends what is in the request's output buffer, or for HEAD, just its length.
void http_finish(struct evhttp_request *request, int status);
void http_answer(struct evhttp_request *request, int status, const char *type, Bytes body);
void http_refuse(struct evhttp_request *request, int status, const char *reason);

#endif
