// Listening sockets. The carrier takes connections in at once, and they queue here unread.
#include "ports/wasm/wasm.h"

enum { SOCKET_LIMIT = 8, QUEUE_LIMIT = 1024 };

typedef struct {
    int handle; // 0 if the place is free.
    uint16_t port;
} Socket;

typedef struct {
    int handle;
    uint32_t address;
} Waiting;

struct Listener {
    Receiver receiver;
    Listener *next;
    Callback *on_newcomer;
    void *context;
    bool is_resting;
    size_t count;
    Waiting queue[QUEUE_LIMIT];
};

static Socket sockets[SOCKET_LIMIT];

static Socket *socket_with(int handle) {
    for (Socket *socket = sockets; socket < sockets + SOCKET_LIMIT; socket++)
        if (socket->handle == handle)
            return socket;
    return NULL;
}

int listening_lend(Endpoint endpoint, const char **cause) {
    const int handle = new_handle();
    const int port = carrier_listen(handle, endpoint.address, endpoint.port);
    if (port == CARRIER_FAILED) {
        *cause = failure_of(port);
        return -1;
    }
    *(Socket *)required(socket_with(0)) = (Socket){handle, (uint16_t)port};
    return handle;
}

// The cause is copied, because the caller keeps it while it tries other ports.
int listening_open(Hosted *board, Endpoint endpoint, const char **cause) {
    const int handle = listening_lend(endpoint, cause);
    if (handle < 0)
        *cause = arena_format(board->arena, "%s", *cause);
    else
        PUSH(board->arena, board->platform->own_handles, handle);
    return handle;
}

void listening_forget(int handle) {
    Socket *const socket = socket_with(handle);
    if (!socket)
        return;
    carrier_close(handle);
    *socket = (Socket){0};
}

uint16_t listening_port(int handle) {
    const Socket *const socket = socket_with(handle);
    return socket ? socket->port : 0;
}

static void on_event(Receiver *receiver, const Event *event) {
    Listener *const listener = (Listener *)receiver;
    if (listener->count == QUEUE_LIMIT)
        carrier_close(event->head.number);
    else
        listener->queue[listener->count++] = (Waiting){event->head.number, event->head.address};
}

static void on_free(Receiver *receiver) {
    const Listener *const listener = (const Listener *)receiver;
    for (size_t i = 0; i < listener->count; i++)
        carrier_close(listener->queue[i].handle);
}

Listener *listener_new(Hosted *board, int handle, Callback *on_newcomer, void *context) {
    Listener *const listener = receiver_new(sizeof *listener, handle, on_event);
    listener->receiver.on_free = on_free;
    listener->next = board->platform->listeners;
    listener->on_newcomer = on_newcomer;
    listener->context = context;
    return board->platform->listeners = listener;
}

void listener_set_resting(Listener *listener, bool is_resting) {
    listener->is_resting = is_resting;
}

Newcomer listener_accept(Listener *listener) {
    if (!listener->count)
        return (Newcomer){0};
    const Waiting first = listener->queue[0];
    memmove(listener->queue, listener->queue + 1, --listener->count * sizeof first);
    carrier_accept(first.handle, KEEPALIVE_SECONDS);
    return (Newcomer){
        .channel = channel_with_handle(first.handle), .address = first.address, .is_probed = true};
}

bool listeners_poll(Hosted *board) {
    for (const Listener *listener = board->platform->listeners; listener;
         listener = listener->next) {
        if (!listener->count || listener->is_resting)
            continue;
        listener->on_newcomer(listener->context);
        return true;
    }
    return false;
}
