// Fetches the carrier's events, and passes each to whatever has its handle.
#include "ports/wasm/wasm.h"
#include <stdlib.h>

enum { FAILURE_ROOM = 256 };

static Receiver *receivers;
static bool asks_to_stop;

int new_handle(void) {
    static int latest;
    return latest = latest % INT32_MAX + 1;
}

void *receiver_new(size_t size, int handle, void (*on_event)(Receiver *, const Event *)) {
    Receiver *const receiver = required(calloc(1, size));
    *receiver = (Receiver){receivers, handle, on_event, NULL};
    return receivers = receiver;
}

void receiver_free(Receiver *receiver) {
    Receiver **link = &receivers;
    while (*link != receiver)
        link = &(*link)->next;
    *link = receiver->next;
    if (receiver->on_free)
        receiver->on_free(receiver);
    free(receiver);
}

void receivers_free_all(void) {
    while (receivers)
        receiver_free(receivers);
}

void receivers_abandon(void) {
    receivers = NULL;
}

// An event that nothing takes is about something that has since been closed, or a board without a
// program. Only a client that is waiting needs to be told.
static void pass_on(const Event *event) {
    const EventHead *const head = &event->head;
    Receiver *receiver = receivers;
    while (receiver && receiver->handle != head->handle)
        receiver = receiver->next;
    if (head->kind == EVENT_STOP)
        asks_to_stop = true;
    else if (receiver)
        receiver->on_event(receiver, event);
    else if (head->kind == EVENT_REQUEST)
        http_turn_away(head->number);
    else if (head->kind == EVENT_NEWCOMER)
        carrier_close(head->number);
}

bool event_await(int handle, uint64_t us) {
    EventHead head;
    if (!carrier_next_event(handle, (double)us / US_PER_MS, &head))
        return false;
    uint8_t *const bytes = required(calloc(head.size + 1U, 1));
    carrier_take(bytes);
    pass_on(&(Event){head, {bytes, head.size}});
    free(bytes);
    return true;
}

bool events_ask_to_stop(void) {
    return asks_to_stop;
}

void events_forget_stop(void) {
    asks_to_stop = false;
}

const char *failure_of(double result) {
    static char words[FAILURE_ROOM];
    if (result != CARRIER_FAILED)
        return NULL;
    carrier_failure(words, sizeof words);
    return words;
}

const char *take_text(Bytes *rest) {
    const char *const text = rest->size ? (const char *)rest->data : "";
    *rest = bytes_after(*rest, strlen(text) + 1);
    return text;
}
