// What the files of the website share with each other.
#ifndef DSC_RUNTIME_WEB_H
#define DSC_RUNTIME_WEB_H

#include "dsc/site.h"

enum {
    HTTP_STATUS_OK = 200,
    HTTP_STATUS_NOT_MODIFIED = 304,
    HTTP_STATUS_BAD_REQUEST = 400,
    HTTP_STATUS_SIGN_IN = 401,
    HTTP_STATUS_FORBIDDEN = 403,
    HTTP_STATUS_NOT_FOUND = 404,
    HTTP_STATUS_BAD_METHOD = 405,
    HTTP_STATUS_TOO_SOON = 429,
    HTTP_STATUS_UNAVAILABLE = 503,
};

#define NO_PERMISSION "You do not have permission to view this page.\n"

typedef struct {
    Site *site;
    const SiteRequest *request;
    const SiteResponse *response;
    Bytes query;
    bool is_unlocked; // Whether `_config` pages may be used.
} Exchange;

static inline void send_header(const Exchange *exchange, const char *name, const char *value) {
    exchange->response->header(exchange->response->context, name, bytes_of(value));
}

static inline void send_bytes(const Exchange *exchange, Bytes bytes) {
    if (bytes.size)
        exchange->response->body(exchange->response->context, bytes);
}

static inline void send_text(const Exchange *exchange, const char *text) {
    send_bytes(exchange, bytes_of(text));
}

// site.c
int answer_plainly(const Exchange *exchange, int status, const char *text);
void put_hex(uint8_t *digits, Bytes bytes);

// site_values.c
void send_value(const Exchange *exchange, WebVariable variable, WebContext context);

// site_commands.c
int run_commands(const Exchange *exchange);

// site_sessions.c
// Finds the session that the request's cookie names, and keeps it alive.
Grant *find_session(const Exchange *exchange);
int issue_challenge(const Exchange *exchange);
int check_answer(const Exchange *exchange);
void clear_cookie(const Exchange *exchange);

#endif
