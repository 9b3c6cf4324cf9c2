// TCP connections and serial lines, whose bytes the carrier moves.
#include "dsc/base/baud.h"
#include "ports/wasm/wasm.h"
#include <stdlib.h>

struct Channel {
    Receiver receiver;
    const ChannelHandler *handler;
    void *context;
    uint8_t *input; // The bytes from `start` to `end` are unread.
    size_t start, end, unsent;
    bool is_reading, has_asked, is_line;
};

static void ask_for_more(Channel *channel) {
    if (channel->is_reading && !channel->has_asked)
        carrier_want(channel->receiver.handle);
    channel->has_asked |= channel->is_reading;
}

static void add_input(Channel *channel, Bytes bytes) {
    const size_t kept = channel_unread(channel);
    if (kept)
        memmove(channel->input, channel->input + channel->start, kept);
    channel->input = required(realloc(channel->input, kept + bytes.size + 1));
    memcpy(channel->input + kept, bytes.data, bytes.size);
    channel->start = 0;
    channel->end = kept + bytes.size;
}

// A handler may close the channel, so each call of one comes last.
static void on_event(Receiver *receiver, const Event *event) {
    static const ChannelChange changes[] = {[EVENT_CONNECTED] = CHANNEL_CONNECTED,
                                            [EVENT_ENDED] = CHANNEL_ENDED,
                                            [EVENT_READ_FAILED] = CHANNEL_READ_FAILED,
                                            [EVENT_WRITE_FAILED] = CHANNEL_WRITE_FAILED};
    Channel *const channel = (Channel *)receiver;
    const ChannelHandler *const handler = channel->handler;
    if (!handler)
        return;
    if (event->head.kind == EVENT_BYTES) {
        add_input(channel, event->bytes);
        channel->has_asked = false;
        ask_for_more(channel);
        handler->on_bytes(channel, channel->context);
    } else if (event->head.kind == EVENT_SENT) {
        channel->unsent -= MIN(channel->unsent, (size_t)event->head.number);
        if (!channel->unsent && handler->on_sent)
            handler->on_sent(channel, channel->context);
    } else {
        handler->on_change(channel, changes[event->head.kind], (const char *)event->bytes.data,
                           channel->context);
    }
}

// A serial line is the bootloader's, and stays open for the next boot.
static void on_free(Receiver *receiver) {
    Channel *const channel = (Channel *)receiver;
    if (!channel->is_line)
        carrier_close(receiver->handle);
    free(channel->input);
}

Channel *channel_with_handle(int handle) {
    Channel *const channel = receiver_new(sizeof *channel, handle, on_event);
    channel->receiver.on_free = on_free;
    return channel;
}

Channel *channel_new(Hosted *board) {
    (void)board;
    return channel_with_handle(new_handle());
}

const char *channel_connect(Channel *channel, Endpoint endpoint) {
    char text[ADDRESS_TEXT_SIZE];
    carrier_connect(channel->receiver.handle, address_text(endpoint.address, text), endpoint.port,
                    KEEPALIVE_SECONDS);
    return NULL;
}

void channel_set_handler(Channel *channel, const ChannelHandler *handler, void *context) {
    channel->handler = handler;
    channel->context = context;
}

void channel_set_reading(Channel *channel, bool is_reading) {
    channel->is_reading = is_reading;
    ask_for_more(channel);
}

size_t channel_unread(const Channel *channel) {
    return channel->end - channel->start;
}

size_t channel_unsent(const Channel *channel) {
    return channel->unsent;
}

// Whatever the carrier has read is already an event.
bool channel_has_bytes_coming(const Channel *channel) {
    (void)channel;
    return false;
}

Bytes channel_peek(Channel *channel) {
    return bytes_after((Bytes){channel->input, channel->end}, channel->start);
}

void channel_skip(Channel *channel, size_t size) {
    channel->start += MIN(size, channel_unread(channel));
}

size_t channel_read(Channel *channel, uint8_t *buffer, size_t room) {
    const size_t size = MIN(room, channel_unread(channel));
    if (size)
        memcpy(buffer, channel->input + channel->start, size);
    channel->start += size;
    return size;
}

void channel_write(Channel *channel, Bytes bytes) {
    channel->unsent += bytes.size;
    if (bytes.size)
        carrier_write(channel->receiver.handle, bytes.data, bytes.size);
}

// A connection that has gone says so with an event.
bool channel_end_sending(Channel *channel) {
    carrier_end(channel->receiver.handle);
    return true;
}

void channel_close(Channel *channel) {
    receiver_free(&channel->receiver);
}

Channel *line_attach(Hosted *board, int handle) {
    Channel *const line = channel_with_handle(handle);
    (void)board;
    line->is_line = true;
    return line;
}

const char *line_set_format(Channel *line, SerialFormat format) {
    return failure_of(carrier_line_format(line->receiver.handle, serial_format_rate(format),
                                          8U - format.dropped_bits, format.parity, format.stop_bits,
                                          format.has_handshake));
}

// serialport can neither read a format back nor count errors.
const char *line_check_format(Channel *line, SerialFormat format) {
    (void)line, (void)format;
    return NULL;
}

bool line_count_errors(Channel *line, uint32_t counts[SERIAL_ERROR_KINDS]) {
    (void)line;
    memset(counts, 0, SERIAL_ERROR_KINDS * sizeof *counts);
    return false;
}

const char *line_set_break(Channel *line, bool active) {
    return failure_of(carrier_line_break(line->receiver.handle, active));
}

bool line_write_now(Channel *line, Bytes bytes) {
    channel_write(line, bytes);
    return true;
}

void line_abandon(Channel *line) {
    line->handler = NULL;
    line->is_reading = false;
}
