// Signs clients in. One that answers a single-use challenge with its HMAC under the password gets a
// session. docs/security.md describes the exchange.
#include "dsc/calendar.h"
#include "dsc/characters.h"
#include "runtime/site/web.h"

#define COOKIE_NAME "authorisation="
#define COOKIE_RULES "; Path=/; SameSite=Strict; HttpOnly"

enum {
    TOKEN_DIGITS = 2 * TOKEN_SIZE,
    CHALLENGE_SECONDS = 30,
    CHALLENGES_PER_PEER = 8,
    LONGEST_WAIT_SHIFT = 5
};

// Takes the same time wherever the first difference is.
static bool digits_match(Bytes given, Bytes secret) {
    uint8_t digits[2 * SHA256_SIZE];
    unsigned difference = 0;
    if (given.size != 2 * secret.size)
        return false;
    put_hex(digits, secret);
    for (size_t i = 0; i < given.size; i++)
        difference |= (unsigned)(digits[i] ^ (given.data[i] | 0x20));
    return difference == 0;
}

// The letters and digits after `key`, which must start the text or follow a separator.
static Bytes value_after(Bytes *text, const char *key) {
    while (text->size && !bytes_start_with(*text, key)) {
        size_t item = 0;
        while (item < text->size && !is_one_of(text->data[item], "&; "))
            item++;
        *text = bytes_after(*text, item + 1);
    }
    *text = bytes_after(*text, strlen(key));
    Bytes value = {text->data, 0};
    while (value.size < text->size && is_alphanumeric(text->data[value.size]))
        value.size++;
    return value;
}

static Grant *find_grant(const Site *site, Grant *grants, size_t count, Bytes digits) {
    Grant *found = NULL;
    for (size_t i = 0; i < count; i++)
        if (digits_match(digits, (Bytes){grants[i].token, TOKEN_SIZE}) &&
            grants[i].expires > site->machine->now)
            found = &grants[i];
    return found;
}

// Replaces the grant that expires first. A peer that holds its share replaces one of its own, so
// that it cannot push out those of others.
static const Grant *new_grant(const Exchange *exchange, Grant *grants, size_t count, size_t share,
                              uint32_t seconds) {
    const Machine *const machine = exchange->site->machine;
    Grant *oldest = grants;
    Grant *own = NULL;
    size_t owned = 0;
    for (Grant *grant = grants; grant < grants + count; grant++) {
        if (grant->expires < oldest->expires)
            oldest = grant;
        if (grant->peer != exchange->request->peer || grant->expires <= machine->now)
            continue;
        if (!owned++ || grant->expires < own->expires)
            own = grant;
    }
    Grant *const chosen = own && owned >= share ? own : oldest;
    *chosen =
        (Grant){.expires = machine->now + SECONDS_IN_US(seconds), .peer = exchange->request->peer};
    machine->hal->random(machine->hal->context, chosen->token, TOKEN_SIZE);
    return chosen;
}

Grant *find_session(const Exchange *exchange) {
    Site *const site = exchange->site;
    const Digest password = checksum_digest(machine_setting_text(site->machine, KEY_HTTP_PASSWORD));
    if (!digest_equal(password, site->password))
        memset(site->sessions, 0, sizeof site->sessions);
    site->password = password;
    Grant *session = NULL;
    for (Bytes cookies = exchange->request->cookie; !session && cookies.size;)
        session =
            find_grant(site, site->sessions, SESSION_LIMIT, value_after(&cookies, COOKIE_NAME));
    if (session)
        session->expires = site->machine->now + SECONDS_IN_US(SESSION_IDLE_SECONDS);
    return session;
}

void clear_cookie(const Exchange *exchange) {
    send_header(exchange, "Set-Cookie", COOKIE_NAME COOKIE_RULES "; Max-Age=0");
}

int issue_challenge(const Exchange *exchange) {
    const Grant *const challenge = new_grant(exchange, exchange->site->challenges, CHALLENGE_LIMIT,
                                             CHALLENGES_PER_PEER, CHALLENGE_SECONDS);
    uint8_t digits[TOKEN_DIGITS + 1] = {0};
    put_hex(digits, (Bytes){challenge->token, TOKEN_SIZE});
    return answer_plainly(exchange, HTTP_STATUS_OK, (const char *)digits);
}

// Returns the peer's own record of failed sign-ins, or else the one whose wait ends first. A new
// peer inherits the rest of that wait, so many addresses gain only as many tries as the table has
// entries.
static Suspect *suspect_for(Site *site, uint32_t peer) {
    Suspect *chosen = site->suspects;
    for (Suspect *suspect = site->suspects; suspect < site->suspects + SUSPECT_LIMIT; suspect++) {
        if (suspect->failures && suspect->peer == peer)
            return suspect;
        if (suspect->waits_until < chosen->waits_until)
            chosen = suspect;
    }
    return chosen;
}

static bool is_right_answer(const Exchange *exchange, Bytes challenge) {
    const Machine *const machine = exchange->site->machine;
    Bytes query = exchange->query;
    uint8_t expected[SHA256_SIZE];
    return machine->hal->hmac_sha256 &&
           machine->hal->hmac_sha256(machine_setting_text(machine, KEY_HTTP_PASSWORD), challenge,
                                     expected) &&
           digits_match(value_after(&query, "answer="), (Bytes){expected, sizeof expected});
}

static int open_session(const Exchange *exchange) {
    const Grant *const session = new_grant(exchange, exchange->site->sessions, SESSION_LIMIT,
                                           SESSION_LIMIT, SESSION_IDLE_SECONDS);
    char cookie[] = COOKIE_NAME "00000000000000000000000000000000" COOKIE_RULES;
    put_hex((uint8_t *)cookie + strlen(COOKIE_NAME), (Bytes){session->token, TOKEN_SIZE});
    send_header(exchange, "Set-Cookie", cookie);
    log_event(exchange, bytes_of("signed in"));
    return answer_plainly(exchange, HTTP_STATUS_OK, "OK\n");
}

static int refuse_sign_in(const Exchange *exchange, int status, const char *reason) {
    log_failure(exchange, "refused a sign-in: ", bytes_of(reason));
    return answer_plainly(exchange, status, reason);
}

static int ask_to_wait(const Exchange *exchange, uint64_t us) {
    Message seconds = {0};
    message_add_number(&seconds, (int64_t)((us + US_PER_SECOND - 1) / US_PER_SECOND));
    exchange->response->header(exchange->response->context, "Retry-After", message_bytes(&seconds));
    return refuse_sign_in(exchange, HTTP_STATUS_TOO_SOON, "Wait before trying again.\n");
}

int check_answer(const Exchange *exchange) {
    Site *const site = exchange->site;
    const uint32_t peer = exchange->request->peer;
    Suspect *const suspect = suspect_for(site, peer);
    Bytes query = exchange->query;
    const Bytes digits = value_after(&query, "challenge=");
    Grant *const challenge = find_grant(site, site->challenges, CHALLENGE_LIMIT, digits);
    if (!challenge)
        return refuse_sign_in(exchange, HTTP_STATUS_FORBIDDEN,
                              "The challenge is unknown, used or too old.\n");
    challenge->expires = 0;
    if (suspect->waits_until > site->machine->now)
        return ask_to_wait(exchange, suspect->waits_until - site->machine->now);
    const uint32_t failures = suspect->peer == peer ? suspect->failures : 0;
    if (is_right_answer(exchange, digits)) {
        if (failures)
            *suspect = (Suspect){0};
        return open_session(exchange);
    }
    *suspect =
        (Suspect){peer, MIN(failures, LONGEST_WAIT_SHIFT) + 1,
                  site->machine->now + (SECONDS_IN_US(1) << MIN(failures, LONGEST_WAIT_SHIFT))};
    return refuse_sign_in(exchange, HTTP_STATUS_FORBIDDEN, "The password is wrong.\n");
}
