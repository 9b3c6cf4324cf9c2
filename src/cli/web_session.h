// Requests to one board's website.
#ifndef DSC_CLI_WEB_SESSION_H
#define DSC_CLI_WEB_SESSION_H

#include "cli/cli.h"

typedef struct {
    Invocation *call;
    const char *host, *cookie;
    uint16_t port;
    int status; // Of the last reply.
    const char *body;
} WebSession;

bool web_session_open(WebSession *session, Invocation *call);
// Fails only if there is no reply, or signing in fails.
bool web_session_get(WebSession *session, const char *target);

#endif
