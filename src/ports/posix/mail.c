// Takes mail from the program, and gives it to a sending thread or saves it as a file.
#include "dsc/files.h"
#include "ports/posix/letter.h"
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#define DEFAULT_SENDER "board@dsc.invalid"

enum { IN_FLIGHT_LIMIT = 8 };

struct Mailer {
    int done[2]; // A pipe that carries each finished letter's address.
    unsigned in_flight;
    bool is_prepared;
};

static void free_letter(Letter *letter) {
    arena_free(&letter->arena);
    free(letter);
}

static void hand_back(Letter *letter) {
    require(write(letter->done_pipe, (const void *)&letter, sizeof(Letter *)) == sizeof(Letter *));
}

static void on_done(int descriptor, short what, void *context) {
    Posix *const board = context;
    Letter *letter = NULL;
    (void)what;
    if (read(descriptor, (void *)&letter, sizeof(Letter *)) != sizeof(Letter *))
        return;
    if (letter->result != MAIL_SENT && *letter->failure)
        say("mail to %s failed: %s", letter->to, letter->failure);
    board->mailer->in_flight--;
    pace_catch_up(board);
    machine_complete(&board->machine, letter->ticket, (int32_t)letter->result, (Bytes){0});
    free_letter(letter);
}

static void *send_in_background(void *letter) {
    smtp_send(letter);
    hand_back(letter);
    return NULL;
}

static void on_located(Posix *board, Ticket ticket, void *context, Endpoint endpoint) {
    Letter *const letter = context;
    pthread_t thread;
    (void)ticket;
    letter->endpoint = endpoint;
    if (!board->mailer->is_prepared)
        smtp_prepare();
    board->mailer->is_prepared = true;
    if (endpoint.address && pthread_create(&thread, NULL, send_in_background, letter) == 0)
        require(pthread_detach(thread) == 0);
    else
        hand_back(letter);
}

// The names sort in the order of sending.
static void save_as_file(const Posix *board, Letter *letter) {
    Arena *const arena = &letter->arena;
    const char *const folder = path_join(arena, boot_argument(board, "state", 0), "mail");
    const char *const path = arena_format(arena, "%s/%lld.eml", folder, (long long)host_utc_us());
    Error error;
    if (folder_create(arena, folder, &error) &&
        file_replace(arena, path, letter->unsent, 0600, &error))
        letter->result = MAIL_SENT;
    if (letter->result == MAIL_SENT)
        say("mail to %s is saved as %s; --smtp would send it", letter->to, path);
    else
        say("%s", error.message);
    hand_back(letter);
}

static const char *copy_of(Letter *letter, Bytes text) {
    return arena_copy(&letter->arena, text.data, text.size);
}

static Letter *write_letter(const Posix *board, Ticket ticket, const MailRequest *request) {
    Letter *const letter = required(malloc(sizeof *letter));
    *letter = (Letter){.arena = arena_like(board->arena),
                       .ticket = ticket,
                       .done_pipe = board->mailer->done[1],
                       .result = MAIL_NO_CONNECTION};
    letter->from = request->from.size ? copy_of(letter, request->from) : DEFAULT_SENDER;
    letter->to = copy_of(letter, request->to);
    letter->username = copy_of(letter, request->username);
    letter->password = copy_of(letter, request->password);
    letter->unsent = letter_text(letter, request->subject, request->body,
                                 board->machine.boot_utc_us + (int64_t)board->machine.now);
    return letter;
}

static bool post(Posix *board, Letter *letter, const MailRequest *request) {
    const char *const relay = boot_argument(board, "smtp", 0);
    if (request->is_easymail && !relay) {
        save_as_file(board, letter);
        return true;
    }
    const bool has_server = request->is_easymail
                                ? host_port_parse(bytes_of(relay), SMTP_PORT, &letter->server)
                                : host_port_set(&letter->server, request->server, request->port);
    return has_server && network_locate(board, &letter->server, letter->ticket, letter, on_located);
}

static bool send_mail(void *context, Ticket ticket, const MailRequest *request) {
    Posix *const board = context;
    if (board->mailer->in_flight == IN_FLIGHT_LIMIT)
        return false;
    Letter *const letter = write_letter(board, ticket, request);
    const bool is_posted = post(board, letter, request);
    board->mailer->in_flight += is_posted;
    if (!is_posted)
        free_letter(letter);
    return is_posted; // NOLINT(clang-analyzer-unix.Malloc): on_done frees a posted letter.
}

void mail_install(Posix *board) {
    board->mailer = NEW(board->arena, Mailer);
    require(pipe2(board->mailer->done, O_CLOEXEC) == 0);
    watch_descriptor(board, board->mailer->done[0], on_done, board);
    board->hal.mail = send_mail;
}

bool mail_is_in_flight(const Posix *board) {
    return board->mailer && board->mailer->in_flight;
}
