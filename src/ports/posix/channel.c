// TCP connections, serial lines and listeners, on libevent's bufferevents.
#include "os/posix/serial_line.h"
#include "ports/posix/posix.h"
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <sys/ioctl.h>

enum { KEEPALIVE_PROBES = 6 };

struct Channel {
    struct bufferevent *stream;
    const ChannelHandler *handler;
    void *context;
};

struct Listener {
    Hosted *board;
    struct event *event;
};

static Channel *wrap(Hosted *board, int descriptor, int options) {
    Channel *const channel = required(malloc(sizeof *channel));
    *channel = (Channel){
        .stream = required(bufferevent_socket_new(board->platform->events, descriptor, options))};
    return channel;
}

Channel *channel_new(Hosted *board) {
    Channel *const channel = wrap(board, -1, BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS);
    require(bufferevent_disable(channel->stream, EV_WRITE) == 0);
    return channel;
}

static bool set_options(int descriptor) {
    static const int options[][3] = {
        {SOL_SOCKET, SO_KEEPALIVE, 1},
        {IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_SECONDS},
        {IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_SECONDS},
        {IPPROTO_TCP, TCP_KEEPCNT, KEEPALIVE_PROBES},
        {IPPROTO_TCP, TCP_NODELAY, 1},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (setsockopt(descriptor, options[i][0], options[i][1], &options[i][2], sizeof(int)) != 0)
            return false;
    return true;
}

const char *channel_connect(Channel *channel, Endpoint endpoint) {
    const struct sockaddr_in address = endpoint_socket_address(endpoint);
    return bufferevent_socket_connect(channel->stream, (const struct sockaddr *)&address,
                                      sizeof address) == 0 &&
                   set_options(bufferevent_getfd(channel->stream)) &&
                   bufferevent_enable(channel->stream, EV_WRITE) == 0
               ? NULL
               : strerror(errno);
}

static void on_bytes(struct bufferevent *stream, void *context) {
    Channel *const channel = context;
    (void)stream;
    channel->handler->on_bytes(channel, channel->context);
}

static void on_sent(struct bufferevent *stream, void *context) {
    Channel *const channel = context;
    (void)stream;
    channel->handler->on_sent(channel, channel->context);
}

static ChannelChange change_of(short what) {
    if (what & BEV_EVENT_CONNECTED)
        return CHANNEL_CONNECTED;
    if (!(what & BEV_EVENT_READING))
        return CHANNEL_WRITE_FAILED;
    return what & BEV_EVENT_EOF ? CHANNEL_ENDED : CHANNEL_READ_FAILED;
}

static void on_change(struct bufferevent *stream, short what, void *context) {
    Channel *const channel = context;
    (void)stream;
    channel->handler->on_change(channel, change_of(what), strerror(errno), channel->context);
}

void channel_set_handler(Channel *channel, const ChannelHandler *handler, void *context) {
    channel->handler = handler;
    channel->context = context;
    bufferevent_setcb(channel->stream, on_bytes, handler->on_sent ? on_sent : NULL, on_change,
                      channel);
}

// Callers limit their input with this. libevent's own high watermark will not do: 2.1 calls back
// without pause while it is reached.
void channel_set_reading(Channel *channel, bool is_reading) {
    const bool was_reading = bufferevent_get_enabled(channel->stream) & EV_READ;
    require(is_reading == was_reading ||
            (is_reading ? bufferevent_enable : bufferevent_disable)(channel->stream, EV_READ) == 0);
}

size_t channel_unread(const Channel *channel) {
    return evbuffer_get_length(bufferevent_get_input(channel->stream));
}

size_t channel_unsent(const Channel *channel) {
    return evbuffer_get_length(bufferevent_get_output(channel->stream));
}

bool channel_has_bytes_coming(const Channel *channel) {
    int count = 0;
    return ioctl(bufferevent_getfd(channel->stream), FIONREAD, &count) == 0 && count > 0;
}

Bytes channel_peek(Channel *channel) {
    const size_t size = channel_unread(channel);
    return (Bytes){
        size ? required(evbuffer_pullup(bufferevent_get_input(channel->stream), -1)) : NULL, size};
}

void channel_skip(Channel *channel, size_t size) {
    require(evbuffer_drain(bufferevent_get_input(channel->stream), size) == 0);
}

size_t channel_read(Channel *channel, uint8_t *buffer, size_t room) {
    return bufferevent_read(channel->stream, buffer, room);
}

void channel_write(Channel *channel, Bytes bytes) {
    require(bufferevent_write(channel->stream, bytes.data, bytes.size) == 0);
}

bool channel_end_sending(Channel *channel) {
    return shutdown(bufferevent_getfd(channel->stream), SHUT_WR) == 0;
}

void channel_close(Channel *channel) {
    bufferevent_free(channel->stream);
    free(channel);
}

Channel *line_attach(Hosted *board, int handle) {
    return wrap(board, handle, 0);
}

const char *line_set_format(Channel *line, SerialFormat format) {
    return serial_line_set_format(bufferevent_getfd(line->stream), format) ? NULL : strerror(errno);
}

const char *line_check_format(Channel *line, SerialFormat format) {
    return serial_line_find_shortfall(bufferevent_getfd(line->stream), format);
}

bool line_count_errors(Channel *line, uint32_t counts[SERIAL_ERROR_KINDS]) {
    return serial_line_count_errors(bufferevent_getfd(line->stream), counts);
}

const char *line_set_break(Channel *line, bool active) {
    return ioctl(bufferevent_getfd(line->stream), active ? TIOCSBRK : TIOCCBRK) == 0
               ? NULL
               : strerror(errno);
}

bool line_write_now(Channel *line, Bytes bytes) {
    return serial_line_write(bufferevent_getfd(line->stream), bytes) == (long)bytes.size;
}

void line_abandon(Channel *line) {
    require(bufferevent_disable(line->stream, EV_READ | EV_WRITE) == 0);
}

int listening_open(Hosted *board, Endpoint endpoint, const char **cause) {
    const int descriptor = endpoint_listen(endpoint);
    (void)board;
    if (descriptor < 0)
        *cause = strerror(errno);
    return descriptor;
}

uint16_t listening_port(int handle) {
    return socket_port(handle);
}

// evconnlistener will not do, since it would accept before the caller has a place.
Listener *listener_new(Hosted *board, int handle, Callback *on_newcomer, void *context) {
    Listener *const listener = NEW(board->arena, Listener);
    *listener = (Listener){board, watch_descriptor(board, handle, on_newcomer, context)};
    return listener;
}

void listener_set_resting(Listener *listener, bool is_resting) {
    require((is_resting ? event_del(listener->event) : event_add(listener->event, NULL)) == 0);
}

Newcomer listener_accept(Listener *listener) {
    struct sockaddr_in from = {0};
    const int descriptor = accept4(event_get_fd(listener->event), (struct sockaddr *)&from,
                                   &(socklen_t){sizeof from}, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (descriptor < 0)
        return (Newcomer){.failure =
                              errno == EAGAIN || errno == ECONNABORTED ? NULL : strerror(errno)};
    return (Newcomer){.channel = wrap(listener->board, descriptor, BEV_OPT_CLOSE_ON_FREE),
                      .address = address_in((const struct sockaddr *)&from),
                      .is_probed = set_options(descriptor)};
}
