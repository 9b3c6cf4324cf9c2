// One mail, from its text to its delivery.
#ifndef DSC_PORTS_POSIX_LETTER_H
#define DSC_PORTS_POSIX_LETTER_H

#include "ports/posix/posix.h"

// It owns all that it points to, because it is sent from a thread of its own.
typedef struct {
    Arena arena;
    Ticket ticket;
    const char *from, *to, *username, *password;
    HostPort server;
    Endpoint endpoint;
    Bytes unsent;
    int done_pipe;
    MailResult result;
    char failure[256];
} Letter;

// letter_text.c: the message, as RFC 5322 has it.
Bytes letter_text(Letter *letter, Bytes subject, Bytes body, int64_t utc_us);

// smtp.c. Sending waits for the server, and sets `result`.
void smtp_prepare(void);
void smtp_send(Letter *letter);

#endif
