// docs/security.md describes signing in.
#include "cli/web_session.h"
#include "dsc/characters.h"
#include "dsc/encoding.h"
#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/http.h>
#include <stdlib.h>

enum {
    TIMEOUT_SECONDS = 5,
    HTTP_PORT = 80,
    SIGN_IN_FIRST = 401,
    TOO_SOON = 429,
    RETRY_MS = 1000,
    RETRY_LIMIT = 35
};

typedef struct {
    WebSession *session;
    struct event_base *events;
} Pending;

static void on_reply(struct evhttp_request *request, void *context) {
    const Pending *const pending = context;
    WebSession *const session = pending->session;
    event_base_loopbreak(pending->events);
    if (!request)
        return;
    struct evbuffer *const body = evhttp_request_get_input_buffer(request);
    const char *const cookie =
        evhttp_find_header(evhttp_request_get_input_headers(request), "Set-Cookie");
    session->status = evhttp_request_get_response_code(request);
    session->body =
        arena_copy(session->call->arena, evbuffer_pullup(body, -1), evbuffer_get_length(body));
    if (cookie)
        session->cookie = arena_copy(session->call->arena, cookie, strcspn(cookie, ";"));
}

static void send_and_wait(Pending *pending, struct evhttp_connection *connection,
                          const char *target) {
    const WebSession *const session = pending->session;
    struct evhttp_request *const request = evhttp_request_new(on_reply, pending);
    if (!request)
        return;
    struct evkeyvalq *const headers = evhttp_request_get_output_headers(request);
    evhttp_connection_set_timeout(connection, TIMEOUT_SECONDS);
    evhttp_connection_set_max_body_size(connection, FILE_SIZE_LIMIT);
    if (evhttp_add_header(headers, "Host", session->host) != 0 ||
        (session->cookie && evhttp_add_header(headers, "Cookie", session->cookie) != 0))
        evhttp_request_free(request);
    else if (evhttp_make_request(connection, request, EVHTTP_REQ_GET, target) == 0)
        event_base_dispatch(pending->events);
}

// Every failure is reported once, in dsc's own words.
static void ignore_log(int severity, const char *message) {
    (void)severity, (void)message;
}

static bool fetch(WebSession *session, const char *target) {
    event_set_log_callback(ignore_log);
    Pending pending = {session, event_base_new()};
    struct evhttp_connection *const connection =
        pending.events
            ? evhttp_connection_base_new(pending.events, NULL, session->host, session->port)
            : NULL;
    session->status = 0;
    if (connection) {
        send_and_wait(&pending, connection, target);
        evhttp_connection_free(connection);
    }
    if (pending.events)
        event_base_free(pending.events);
    return session->status ||
           FAIL(&session->call->error, STATUS_BOARD,
                "no website answers at %s:%u: check the address, and that the board is running",
                session->host, session->port);
}

static bool find_password(Invocation *call, Bytes *password) {
    const char *const path = flag_value(call, "--password-file");
    *password = bytes_of(getenv("DSC_PASSWORD"));
    if (path && !text_read(call->arena, path, password, &call->error))
        return false;
    if (path)
        password->size = bytes_find(*password, '\n');
    return password->size ||
           FAIL(&call->error, STATUS_BOARD,
                "the board wants its password: set DSC_PASSWORD, or give --password-file FILE");
}

static bool answer_challenge(WebSession *session, Bytes password) {

    Buffer target = {.arena = session->call->arena};
    if (!fetch(session, "/_challenge.cgi"))
        return false;
    const char *const challenge = session->body;
    if (session->status != HTTP_OK || challenge[strspn(challenge, "0123456789abcdef")])
        return FAIL(&session->call->error, STATUS_BOARD,
                    "%s does not sign in as dsc's firmware does", session->host);
    add_sign_in_target(&target, password, challenge);
    return fetch(session, buffer_text(&target));
}

// After a wrong password the board makes that address wait.
static bool sign_in(WebSession *session) {
    Bytes password;
    if (!find_password(session->call, &password) || !answer_challenge(session, password))
        return false;
    for (unsigned tries = 0; session->status == TOO_SOON && tries < RETRY_LIMIT; tries++) {
        host_sleep_ms(RETRY_MS);
        if (!answer_challenge(session, password))
            return false;
    }
    return session->status == HTTP_OK ||
           FAIL(&session->call->error, STATUS_BOARD, "the board refused the password");
}

bool web_session_get(WebSession *session, const char *target) {
    return fetch(session, target) &&
           (session->status != SIGN_IN_FIRST || (sign_in(session) && fetch(session, target)));
}

bool web_session_open(WebSession *session, Invocation *call) {
    const char *const url = flag_value(call, "--url");
    if (flag_given(call, "--port"))
        return FAIL(&call->error, STATUS_USAGE, "give --port or --url, not both");
    struct evhttp_uri *const uri =
        evhttp_uri_parse(strstr(url, "://") ? url : arena_format(call->arena, "http://%s", url));
    const char *const host = uri ? evhttp_uri_get_host(uri) : NULL;
    const bool is_usable = host && *host && evhttp_uri_get_scheme(uri) &&
                           strcmp(evhttp_uri_get_scheme(uri), "http") == 0 &&
                           !evhttp_uri_get_userinfo(uri);
    if (is_usable)
        *session = (WebSession){
            .call = call,
            .host = arena_copy(call->arena, host, strlen(host)),
            .port =
                (uint16_t)(evhttp_uri_get_port(uri) < 0 ? HTTP_PORT : evhttp_uri_get_port(uri))};
    if (uri)
        evhttp_uri_free(uri);
    return is_usable ||
           FAIL(&call->error, STATUS_USAGE,
                "--url takes an address such as http://192.168.0.123, with no password in it");
}
