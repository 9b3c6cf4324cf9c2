// Puts together what the site says about a request, to its sender and in the port's log.
#include "dsc/characters.h"
#include "runtime/site/web.h"
#include "runtime/vm/core.h"

#define ELLIPSIS "..."

enum { LONGEST_QUOTE = 48, DELETE = 0x7F, LAST_CONTROL = 0x9F };

static void message_add_bytes(Message *message, Bytes bytes) {
    const size_t fitting = MIN(bytes.size, MESSAGE_LIMIT - message->size);
    if (fitting)
        memcpy(message->text + message->size, bytes.data, fitting);
    message->size += fitting;
    if (fitting < bytes.size)
        memcpy(message->text + MESSAGE_LIMIT - (sizeof ELLIPSIS - 1), ELLIPSIS,
               sizeof ELLIPSIS - 1);
}

void message_add(Message *message, const char *text) {
    message_add_bytes(message, bytes_of(text));
}

// Writes the last digit apart from the rest, since a request's numbers have up to ten digits and
// number_text takes only 32 bits.
void message_add_number(Message *message, int64_t number) {
    uint8_t room[NUMBER_TEXT_LIMIT];
    const uint64_t magnitude = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    message_add(message, number < 0 ? "-" : "");
    if (magnitude >= 10)
        message_add_bytes(message, number_text(room, (uint32_t)(magnitude / 10), 10));
    message_add_bytes(message, number_text(room, (uint32_t)(magnitude % 10), 10));
}

void message_add_decoded(Message *message, Encoded value) {
    uint8_t room[LONGEST_QUOTE];
    Bytes text = {room, 0};
    while (value.rest.size && text.size < sizeof room)
        room[text.size++] = take_byte(&value);
    while (text.size) {
        uint32_t character = 0;
        const size_t length = utf8_decode(text, &character);
        const bool is_printable =
            length == 1 ? character >= ' ' && character < DELETE : character > LAST_CONTROL;
        message_add_bytes(message, is_printable ? (Bytes){text.data, length} : bytes_of("?"));
        text = bytes_after(text, length);
    }
    message_add(message, value.rest.size ? ELLIPSIS : "");
}

Message message_about(Bytes name, const char *text) {
    Message message = {0};
    message_add_decoded(&message, (Encoded){name, false});
    message_add(&message, text);
    return message;
}

void send_as_html(const Exchange *exchange, Bytes text) {
    for (size_t i = 0; i < text.size; i++) {
        switch (text.data[i]) {
        case '<': send_text(exchange, "&lt;"); break;
        case '&': send_text(exchange, "&amp;"); break;
        case '"': send_text(exchange, "&quot;"); break;
        default: send_bytes(exchange, (Bytes){text.data + i, 1});
        }
    }
}

void log_event(const Exchange *exchange, Bytes line) {
    const Site *const site = exchange->site;
    if (site->log)
        site->log(site->log_context, exchange->request->peer, false, line);
}

void log_failure(const Exchange *exchange, const char *heading, Bytes reason) {
    const Site *const site = exchange->site;
    Message line = {0};
    message_add(&line, heading);
    message_add_bytes(&line, take_item(&reason, '\n'));
    if (site->log)
        site->log(site->log_context, exchange->request->peer, true, message_bytes(&line));
}

// A 403 starts with the sentence that the vendor's firmware sends, since clients look for it.
int refuse_command(const Exchange *exchange, int status, Bytes reason) {
    log_failure(exchange, "refused a command: ", reason);
    answer_plainly(exchange, status, status == HTTP_STATUS_FORBIDDEN ? NO_PERMISSION : "");
    send_bytes(exchange, reason);
    send_text(exchange, "\n");
    return status;
}

void remark(const Exchange *exchange, const Message *message) {
    log_failure(exchange, "", message_bytes(message));
    send_bytes(exchange, message_bytes(message));
    send_text(exchange, "\n");
}
