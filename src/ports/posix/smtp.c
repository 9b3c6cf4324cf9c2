// Hands one letter to its SMTP server, with libcurl on a thread of its own.
#include "ports/hosted/letter.h"
#include "ports/posix/posix.h"
#include <curl/curl.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    URL_SIZE = HOST_NAME_LIMIT + 64,
    REPLY_SIZE = 640,
    CODE_SIZE = 4 // A reply's three digits, and the space or hyphen that follows them.
};

// One connection to the server. libcurl tells neither the server's words nor how far it got, so
// those are taken from its trace.
typedef struct {
    Bytes unsent;
    CURLcode code;
    bool has_asked_for_tls, has_tls, has_confided, has_quit;
    bool awaits_tls_reply, is_reply_open;
    char reply[REPLY_SIZE]; // The latest, with its lines joined.
    char error[CURL_ERROR_SIZE];
} Session;

static size_t read_text(char *room, size_t size, size_t count, void *context) {
    Session *const session = context;
    const size_t taken = MIN(size * count, session->unsent.size);
    if (taken)
        memcpy(room, session->unsent.data, taken);
    session->unsent = bytes_after(session->unsent, taken);
    return taken;
}

static void note_command(Session *session, Bytes command) {
    session->has_quit = bytes_start_with(command, "QUIT");
    session->awaits_tls_reply = bytes_start_with(command, "STARTTLS");
    session->has_asked_for_tls |= session->awaits_tls_reply;
    session->has_confided |= bytes_start_with(command, "AUTH") || bytes_start_with(command, "DATA");
}

static void note_reply_line(Session *session, Bytes line) {
    const size_t used = session->is_reply_open ? strlen(session->reply) : 0;
    const Bytes words = used ? bytes_after(line, CODE_SIZE) : line;
    const size_t size = MIN(bytes_find(words, '\r'), bytes_find(words, '\n'));
    const size_t room = sizeof session->reply - used;
    if (snprintf(session->reply + used, room, "%s%.*s", used ? " " : "", (int)size,
                 size ? (const char *)words.data : "") >= (int)room)
        memcpy(session->reply + sizeof session->reply - sizeof "...", "...", sizeof "...");
    session->is_reply_open = line.size >= CODE_SIZE && line.data[CODE_SIZE - 1] == '-';
    session->has_tls |= session->awaits_tls_reply && bytes_start_with(line, "220");
}

// NOLINTNEXTLINE(readability-non-const-parameter): libcurl sets the type.
static int on_trace(CURL *curl, curl_infotype type, char *data, size_t size, void *context) {
    Session *const session = context;
    const Bytes line = {(const uint8_t *)data, size};
    (void)curl;
    if (type == CURLINFO_HEADER_OUT)
        note_command(session, line);
    else if (type == CURLINFO_HEADER_IN && !session->has_quit)
        note_reply_line(session, line);
    return 0;
}

// The address that a connection to `server` will come from. Connecting a UDP socket sends nothing.
static uint32_t address_towards(Endpoint server) {
    struct sockaddr_in address = endpoint_socket_address(server);
    const int probe = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return LOOPBACK;
    const bool is_known =
        connect(probe, (const struct sockaddr *)&address, sizeof address) == 0 &&
        getsockname(probe, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0;
    close(probe);
    return is_known ? get32((const uint8_t *)&address.sin_addr) : LOOPBACK;
}

// The URL's path is what EHLO says. A board has no name, so that is its address in brackets, as
// RFC 5321 4.1.4 asks.
static bool set_url(CURL *curl, const Letter *letter) {
    char address[ADDRESS_TEXT_SIZE];
    char url[URL_SIZE];
    return snprintf(url, sizeof url, "%s://%s:%u/%%5B%s%%5D",
                    letter->server.port == SMTPS_PORT ? "smtps" : "smtp", letter->server.host,
                    letter->server.port,
                    address_text(address_towards(letter->endpoint), address)) > 0 &&
           !curl_easy_setopt(curl, CURLOPT_URL, url);
}

// The address has already been checked, so libcurl must neither look the name up nor use a proxy.
// It keeps the name for checking the certificate. CURLOPT_TIMEOUT does not cover the wait for the
// answer to QUIT.
static bool set_connection(CURL *curl, const Letter *letter, struct curl_slist **redirection) {
    const char *const authorities = getenv("SSL_CERT_FILE");
    char address[ADDRESS_TEXT_SIZE];
    char target[URL_SIZE];
    return snprintf(target, sizeof target, "::%s:%u",
                    address_text(letter->endpoint.address, address), letter->endpoint.port) > 0 &&
           (*redirection = curl_slist_append(NULL, target)) &&
           !curl_easy_setopt(curl, CURLOPT_CONNECT_TO, *redirection) &&
           !curl_easy_setopt(curl, CURLOPT_PROXY, "") &&
           !curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) &&
           !curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)SMTP_TIMEOUT_SECONDS) &&
           !curl_easy_setopt(curl, CURLOPT_SERVER_RESPONSE_TIMEOUT, (long)SMTP_TIMEOUT_SECONDS) &&
           (!authorities || !curl_easy_setopt(curl, CURLOPT_CAINFO, authorities));
}

static bool set_envelope(CURL *curl, const Letter *letter, struct curl_slist *recipients) {
    const bool logs_in = *letter->username;
    return recipients && !curl_easy_setopt(curl, CURLOPT_MAIL_FROM, letter->from) &&
           !curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, recipients) &&
           (!logs_in || (!curl_easy_setopt(curl, CURLOPT_USERNAME, letter->username) &&
                         !curl_easy_setopt(curl, CURLOPT_PASSWORD, letter->password)));
}

static bool set_session(CURL *curl, Session *session, curl_usessl tls) {
    return !curl_easy_setopt(curl, CURLOPT_USE_SSL, (long)tls) &&
           !curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L) &&
           !curl_easy_setopt(curl, CURLOPT_READFUNCTION, read_text) &&
           !curl_easy_setopt(curl, CURLOPT_READDATA, session) &&
           !curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, session->error) &&
           !curl_easy_setopt(curl, CURLOPT_DEBUGFUNCTION, on_trace) &&
           !curl_easy_setopt(curl, CURLOPT_DEBUGDATA, session) &&
           !curl_easy_setopt(curl, CURLOPT_VERBOSE, 1L);
}

static void converse(const Letter *letter, curl_usessl tls, Session *session) {
    CURL *const curl = curl_easy_init();
    struct curl_slist *const recipients = curl_slist_append(NULL, letter->to);
    struct curl_slist *redirection = NULL;
    *session = (Session){.unsent = letter->text, .has_tls = letter->server.port == SMTPS_PORT};
    const bool is_ready = curl && set_url(curl, letter) &&
                          set_connection(curl, letter, &redirection) &&
                          set_envelope(curl, letter, recipients) && set_session(curl, session, tls);
    session->code = is_ready ? curl_easy_perform(curl) : CURLE_OUT_OF_MEMORY;
    curl_easy_cleanup(curl);
    curl_slist_free_all(recipients);
    curl_slist_free_all(redirection);
}

// The second code is for a server that does not know EHLO.
static bool was_offered_no_tls(const Session *session) {
    return !session->has_asked_for_tls && !session->has_tls &&
           (session->code == CURLE_USE_SSL_FAILED || session->code == CURLE_REMOTE_ACCESS_DENIED);
}

static SmtpEnding ending_of(CURLcode code) {
    switch (code) {
    case CURLE_OK: return SMTP_DELIVERED;
    case CURLE_LOGIN_DENIED:
    case CURLE_AUTH_ERROR: return SMTP_LOGIN_FAILED;
    case CURLE_USE_SSL_FAILED: return SMTP_TLS_FAILED;
    default: return SMTP_FAILED;
    }
}

// CURLUSESSL_TRY logs in even when STARTTLS has been refused. So a login first insists on TLS, and
// does without only if the server makes no offer of it.
static void send_letter(Letter *letter) {
    const bool logs_in = *letter->username;
    Session session;
    converse(letter, logs_in ? CURLUSESSL_ALL : CURLUSESSL_TRY, &session);
    if (logs_in && was_offered_no_tls(&session))
        converse(letter, CURLUSESSL_TRY, &session);
    const SmtpReport report = {ending_of(session.code), session.has_tls, session.has_confided,
                               session.reply,
                               *session.error ? session.error : curl_easy_strerror(session.code)};
    letter_conclude(letter, &report);
}

static void *send_in_background(void *context) {
    Letter *const letter = context;
    send_letter(letter);
    require(write(letter->board->platform->mail_pipe[1], (const void *)&letter, sizeof(Letter *)) ==
            sizeof(Letter *));
    return NULL;
}

static void on_done(void *context) {
    const Platform *const platform = context;
    Letter *letter = NULL;
    if (read(platform->mail_pipe[0], (void *)&letter, sizeof(Letter *)) == sizeof(Letter *))
        letter_hand_back(letter);
}

// Starting libcurl takes time, so it is left until a mail needs it.
static void prepare(Hosted *board) {
    Platform *const platform = board->platform;
    require(curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK &&
            pipe2(platform->mail_pipe, O_CLOEXEC) == 0);
    watch_descriptor(board, platform->mail_pipe[0], on_done, platform);
    platform->has_mail_pipe = true;
}

const char *smtp_start(Letter *letter) {
    pthread_t thread;
    if (!letter->board->platform->has_mail_pipe)
        prepare(letter->board);
    const int error = pthread_create(&thread, NULL, send_in_background, letter);
    if (error)
        return strerror(error);
    require(pthread_detach(thread) == 0);
    return NULL;
}
