// Talks to a board's website. docs/security.md describes signing in.
#include "uploader/web_session.h"
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "dsc/uploader/sign_in.h"
#include <stdlib.h>

enum { TIMEOUT_SECONDS = 10, RETRY_MS = 1000, RETRY_LIMIT = 35 };

static bool fetch(WebSession *session, const char *target, Error *error) {
    WebReply reply;
    if (!os_web_get(session->arena, session->address, target, session->cookie, TIMEOUT_SECONDS,
                    &reply))
        return FAIL(error, STATUS_BOARD,
                    "no website answers at %s:%u: check the address, and that the board is running",
                    session->address.host, session->address.port);
    session->status = reply.status;
    session->body = reply.body;
    if (reply.set_cookie)
        session->cookie =
            arena_copy(session->arena, reply.set_cookie, strcspn(reply.set_cookie, ";"));
    return true;
}

static bool find_password(const WebSession *session, Bytes *password, Error *error) {
    const char *const path = session->password_file;
    *password = bytes_of(os_environment("DSC_PASSWORD"));
    if (path && !text_read(session->arena, path, password, error))
        return false;
    if (path)
        password->size = bytes_find(*password, '\n');
    return password->size ||
           FAIL(error, STATUS_BOARD,
                "the board wants its password: set DSC_PASSWORD, or give --password-file FILE");
}

static bool answer_challenge(WebSession *session, Bytes password, Error *error) {
    Buffer target = {.arena = session->arena};
    if (!fetch(session, "/_challenge.cgi", error))
        return false;
    const char *const challenge = session->body;
    if (session->status != REPLY_DONE || challenge[strspn(challenge, "0123456789abcdef")])
        return FAIL(error, STATUS_BOARD, "%s:%u does not sign in as dsc's firmware does",
                    session->address.host, session->address.port);
    add_sign_in_target(&target, password, challenge);
    return fetch(session, buffer_text(&target), error);
}

// After a wrong password the board makes that address wait.
static bool sign_in(WebSession *session, Error *error) {
    Bytes password;
    if (!find_password(session, &password, error) || !answer_challenge(session, password, error))
        return false;
    for (unsigned tries = 0; session->status == REPLY_TOO_SOON && tries < RETRY_LIMIT; tries++) {
        os_sleep_ms(RETRY_MS);
        if (!answer_challenge(session, password, error))
            return false;
    }
    return session->status == REPLY_DONE ||
           FAIL(error, STATUS_BOARD, "the board refused the password");
}

bool web_session_get(WebSession *session, const char *target, Error *error) {
    return fetch(session, target, error) &&
           (session->status != REPLY_SIGN_IN_FIRST ||
            (sign_in(session, error) && fetch(session, target, error)));
}

bool web_session_open(WebSession *session, Arena *arena, const char *url, const char *password_file,
                      Error *error) {
    const char *const whole = strstr(url, "://") ? url : arena_format(arena, "http://%s", url);
    *session = (WebSession){.arena = arena, .password_file = password_file};
    return os_web_address(arena, whole, &session->address) ||
           FAIL(error, STATUS_USAGE,
                "--url takes an address such as http://192.168.0.123, with no password in it");
}
