// One mail, from its text to its delivery.
#ifndef DSC_PORTS_HOSTED_LETTER_H
#define DSC_PORTS_HOSTED_LETTER_H

#include "ports/hosted/hosted.h"

enum { FAILURE_SIZE = 1024, SMTPS_PORT = 465, SMTP_TIMEOUT_SECONDS = 30 };

// It owns all that it points to, because it may be sent from a thread of its own.
typedef struct {
    Arena arena;
    Hosted *board;
    Ticket ticket;
    const char *from, *to, *username, *password;
    HostPort server;
    Endpoint endpoint;
    Bytes text;
    MailResult result;
    bool was_in_clear; // The server took a login or the mail without TLS.
    char failure[FAILURE_SIZE];
} Letter;

// letter_text.c: the message, as RFC 5322 has it.
Bytes letter_text(Letter *letter, Bytes subject, Bytes body, int64_t utc_us);

typedef enum { SMTP_DELIVERED, SMTP_LOGIN_FAILED, SMTP_TLS_FAILED, SMTP_FAILED } SmtpEnding;

// How a conversation with the server went.
typedef struct {
    SmtpEnding ending;
    bool has_tls;
    bool has_confided; // A login or the mail itself was offered to the server.
    const char *reply; // The server's last words, on one line.
    const char *cause; // The library's words for a failure.
} SmtpReport;

// mail.c. The first sets the letter's last three fields, and may be called on any thread.
void letter_conclude(Letter *letter, const SmtpReport *report);
// Tells the program how it went, and frees the letter.
void letter_hand_back(void *letter);

// The platform supplies this. It later calls those two, unless it returns why it cannot start.
//
// Port 465 has TLS from the start, and elsewhere STARTTLS is used if it is offered. The certificate
// is checked against `server.host`. If STARTTLS is offered and then refused, a letter with a
// username fails without logging in, and any other goes on unencrypted.
const char *smtp_start(Letter *letter);

#endif
