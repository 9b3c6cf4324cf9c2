// Takes mail from the program, and has it sent or saves it as a file.
#include "dsc/base/names.h"
#include "dsc/os/console.h"
#include "dsc/os/files.h"
#include "ports/hosted/letter.h"
#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_SENDER "board@dsc.invalid"

enum { IN_FLIGHT_LIMIT = 8, WARNING_LIMIT = 100 };

struct Mailer {
    Letter *in_flight[IN_FLIGHT_LIMIT]; // NULL where a place is free.
    Names servers_without_tls;
    int64_t last_file_number;
};

static void free_letter(Letter *letter) {
    arena_free(&letter->arena);
    free(letter);
}

// The place that holds `letter`, which may be NULL to find a free one. Returns NULL if none does.
static Letter **place_of(Mailer *mailer, const Letter *letter) {
    for (size_t i = 0; i < IN_FLIGHT_LIMIT; i++)
        if (mailer->in_flight[i] == letter)
            return &mailer->in_flight[i];
    return NULL;
}

static void set_failure(Letter *letter, const char *cause) {
    snprintf(letter->failure, sizeof letter->failure, "%s", cause);
}

static void warn_of_clear_text(Mailer *mailer, const HostPort *server) {
    Names *const known = &mailer->servers_without_tls;
    if (known->count < WARNING_LIMIT && !names_intern(known, bytes_of(server->host))->tag++)
        say("the mail server %s provides no TLS, so mail and any password go to it unencrypted",
            server->host);
}

static void log_outcome(Hosted *board, const Letter *letter) {
    const HostPort *const server = &letter->server;
    if (letter->was_in_clear)
        warn_of_clear_text(board->mailer, server);
    if (letter->result != MAIL_SENT)
        activity_fail_sparingly(&board->activity, ACTIVITY_MAIL, "mail to %s failed: %s",
                                letter->to, letter->failure);
    else if (*server->host)
        activity_note(&board->activity, ACTIVITY_MAIL, "mail to %s was sent through %s:%u%s",
                      letter->to, server->host, server->port,
                      letter->was_in_clear ? ", without TLS" : "");
    else
        activity_note(&board->activity, ACTIVITY_MAIL, "mail to %s was saved as a file",
                      letter->to);
}

void letter_conclude(Letter *letter, const SmtpReport *report) {
    const bool was_refused = report->reply[0] == '4' || report->reply[0] == '5';
    const bool lacks_tls = report->ending == SMTP_TLS_FAILED;
    letter->was_in_clear = report->has_confided && !report->has_tls;
    letter->result = report->ending == SMTP_DELIVERED      ? MAIL_SENT
                     : report->ending == SMTP_LOGIN_FAILED ? MAIL_BAD_LOGIN
                     : was_refused && !lacks_tls           ? MAIL_REFUSED
                                                           : MAIL_NO_CONNECTION;
    if (letter->result == MAIL_SENT)
        return;
    if (was_refused)
        snprintf(letter->failure, sizeof letter->failure, "%sthe server said: %s",
                 lacks_tls ? "TLS was offered but did not start, so the password was kept back; "
                           : "",
                 report->reply);
    else
        set_failure(letter, report->cause);
}

void letter_hand_back(void *letter) {
    Letter *const done = letter;
    Hosted *const board = done->board;
    log_outcome(board, done);
    *(Letter **)required((void *)place_of(board->mailer, done)) = NULL;
    pace_catch_up(board);
    machine_complete(&board->machine, done->ticket, (int32_t)done->result, (Bytes){0});
    free_letter(done);
}

static void on_located(Hosted *board, Ticket ticket, void *context, Location location) {
    Letter *const letter = context;
    (void)ticket;
    letter->endpoint = location.endpoint;
    const char *const failure = location.failure
                                    ? arena_format(&letter->arena, "cannot reach %s: %s",
                                                   letter->server.host, location.failure)
                                    : smtp_start(letter);
    if (!failure)
        return;
    set_failure(letter, failure);
    call_soon(board, letter_hand_back, letter);
}

// The names are times, so they sort in the order of sending. A clock may give one time twice, as
// JavaScript's does within a millisecond, so each is made later than the last.
static void save_as_file(Hosted *board, Letter *letter) {
    Arena *const arena = &letter->arena;
    const char *const folder = path_join(arena, boot_argument(board, "state", 0), "mail");
    const int64_t now = os_utc_us();
    int64_t *const number = &board->mailer->last_file_number;
    *number = MAX(now, *number + 1);
    const char *const path = arena_format(arena, "%s/%lld.eml", folder, (long long)*number);
    Error error;
    if (folder_create(arena, folder, &error) &&
        file_replace(arena, path, letter->text, ACCESS_PRIVATE, &error))
        letter->result = MAIL_SENT;
    if (letter->result == MAIL_SENT)
        say("mail to %s is saved as %s; --smtp would send it", letter->to, path);
    else
        set_failure(letter, error.message);
    call_soon(board, letter_hand_back, letter);
}

static const char *copy_of(Letter *letter, Bytes text) {
    return arena_copy(&letter->arena, text.data, text.size);
}

static Letter *write_letter(Hosted *board, Ticket ticket, const MailRequest *request) {
    Letter *const letter = required(malloc(sizeof *letter));
    *letter = (Letter){.arena = arena_like(board->arena),
                       .ticket = ticket,
                       .board = board,
                       .result = MAIL_NO_CONNECTION};
    letter->from = request->from.size ? copy_of(letter, request->from) : DEFAULT_SENDER;
    letter->to = copy_of(letter, request->to);
    letter->username = copy_of(letter, request->username);
    letter->password = copy_of(letter, request->password);
    letter->text = letter_text(letter, request->subject, request->body,
                               board->machine.boot_utc_us + (int64_t)board->machine.now);
    return letter;
}

// Starts the letter on its way, or else returns why it cannot go.
static const char *post(Hosted *board, Letter *letter, const MailRequest *request) {
    const char *const relay = boot_argument(board, "smtp", 0);
    if (request->is_easymail && !relay) {
        save_as_file(board, letter);
        return NULL;
    }
    const bool has_server = request->is_easymail
                                ? host_port_parse(bytes_of(relay), SMTP_PORT, &letter->server)
                                : host_port_set(&letter->server, request->server, request->port);
    if (!has_server)
        return "email.server is not a host's name or address";
    return network_locate(board, &letter->server, letter->ticket, letter, on_located)
               ? NULL
               : "its server could not be looked up";
}

static bool send_mail(void *context, Ticket ticket, const MailRequest *request) {
    Hosted *const board = context;
    Letter *const letter = write_letter(board, ticket, request);
    Letter **const place = place_of(board->mailer, NULL);
    const char *const obstacle =
        place ? post(board, letter, request) : "too many other mails are still being sent";
    if (obstacle) {
        set_failure(letter, obstacle);
        log_outcome(board, letter);
        free_letter(letter);
    } else {
        *place = letter;
    }
    return !obstacle;
}

void mail_install(Hosted *board) {
    board->mailer = NEW(board->arena, Mailer);
    board->mailer->servers_without_tls.arena = board->arena;
    board->hal.mail = send_mail;
}

bool mail_is_in_flight(const Hosted *board) {
    for (size_t i = 0; board->mailer && i < IN_FLIGHT_LIMIT; i++)
        if (board->mailer->in_flight[i])
            return true;
    return false;
}

void mail_release(Hosted *board) {
    for (size_t i = 0; board->mailer && i < IN_FLIGHT_LIMIT; i++)
        if (board->mailer->in_flight[i])
            free_letter(board->mailer->in_flight[i]);
}
