// Requests to one board's website, which sign in when it asks.
#ifndef DSC_UPLOADER_WEB_SESSION_H
#define DSC_UPLOADER_WEB_SESSION_H

#include "dsc/base/error.h"
#include "dsc/os/os.h"

enum {
    REPLY_DONE = 200,
    REPLY_BAD_VALUE = 400,
    REPLY_SIGN_IN_FIRST = 401,
    REPLY_FORBIDDEN = 403,
    REPLY_NOT_FOUND = 404,
    REPLY_TOO_SOON = 429
};

typedef struct {
    Arena *arena;
    WebAddress address;
    const char *cookie, *password_file;
    int status; // Of the last reply.
    const char *body;
} WebSession;

bool web_session_open(WebSession *session, Arena *arena, const char *url, const char *password_file,
                      Error *error);
// Fails only if there is no reply, or signing in fails.
bool web_session_get(WebSession *session, const char *target, Error *error);

#endif
