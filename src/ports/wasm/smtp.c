// Has the carrier hand one letter to its SMTP server.
#include "ports/hosted/letter.h"
#include "ports/wasm/wasm.h"

typedef struct {
    Receiver receiver;
    Letter *letter;
} Delivery;

static void on_report(Receiver *receiver, const Event *event) {
    Letter *const letter = ((Delivery *)receiver)->letter;
    const int32_t number = event->head.number;
    Bytes rest = event->bytes;
    SmtpReport report = {.ending = (SmtpEnding)(number & MAIL_ENDING_MASK),
                         .has_tls = number & MAIL_HAD_TLS,
                         .has_confided = number & MAIL_CONFIDED};
    report.reply = take_text(&rest);
    report.cause = take_text(&rest);
    receiver->on_free = NULL;
    receiver_free(receiver);
    letter_conclude(letter, &report);
    letter_hand_back(letter);
}

static void break_off(Receiver *receiver) {
    carrier_close(receiver->handle);
}

const char *smtp_start(Letter *letter) {
    Delivery *const delivery = receiver_new(sizeof *delivery, new_handle(), on_report);
    char address[ADDRESS_TEXT_SIZE];
    Buffer envelope = {.arena = &letter->arena};
    delivery->receiver.on_free = break_off;
    delivery->letter = letter;
    buffer_format(
        &envelope,
        "{\"port\":%u,\"timeoutSeconds\":%d,\"startsWithTls\":%s,\"mayGoOnWithoutTls\":%s",
        letter->endpoint.port, SMTP_TIMEOUT_SECONDS,
        letter->server.port == SMTPS_PORT ? "true" : "false", *letter->username ? "false" : "true");
    buffer_add_member(&envelope, "address", address_text(letter->endpoint.address, address));
    buffer_add_member(&envelope, "host", letter->server.host);
    buffer_add_member(&envelope, "from", letter->from);
    buffer_add_member(&envelope, "to", letter->to);
    buffer_add_member(&envelope, "username", letter->username);
    buffer_add_member(&envelope, "password", letter->password);
    buffer_add_byte(&envelope, '}');
    carrier_send_mail(delivery->receiver.handle, buffer_text(&envelope), letter->text.data,
                      letter->text.size);
    return NULL;
}
