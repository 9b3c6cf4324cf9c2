// The TCP connection to the relay device of --io. A board has one device, and so one of these.
#include "ports/hosted/io_driver.h"
#include "ports/wasm/wasm.h"

enum { UNREAD_LIMIT = 4096 };

static struct {
    Channel *channel;
    bool is_connected;
    Error trouble; // Its status is STATUS_OK while the connection is sound.
} line;

static void on_bytes(Channel *channel, void *context) {
    (void)context;
    throttle_input(channel, UNREAD_LIMIT);
}

static void on_change(Channel *channel, ChannelChange change, const char *cause, void *context) {
    (void)context;
    if (change == CHANNEL_CONNECTED) {
        line.is_connected = true;
        channel_set_reading(channel, true);
    } else if (!line.trouble.status) {
        error_set(&line.trouble, STATUS_BOARD, "%s",
                  change == CHANNEL_ENDED ? "it closed the connection" : cause);
    }
}

static bool is_connected(void) {
    return line.is_connected;
}

static bool has_bytes(void) {
    return channel_unread(line.channel);
}

static bool await(IoDevice *device, bool (*is_ready)(void)) {
    const uint64_t deadline = os_monotonic_us() + SECONDS_IN_US(IO_TIMEOUT_SECONDS);
    while (!is_ready()) {
        if (line.trouble.status)
            return FAIL(&device->error, STATUS_BOARD, "%s", line.trouble.message);
        if (!worker_idle(device->descriptor, deadline))
            return FAIL(&device->error, STATUS_BOARD, IO_SILENCE);
    }
    return true;
}

bool io_socket_open(IoDevice *device) {
    static const ChannelHandler handler = {.on_bytes = on_bytes, .on_change = on_change};
    device->descriptor = new_handle();
    line.channel = channel_with_handle(device->descriptor);
    line.is_connected = false;
    line.trouble = (Error){0};
    channel_set_handler(line.channel, &handler, NULL);
    carrier_connect(device->descriptor, device->target.server.host, device->target.server.port,
                    KEEPALIVE_SECONDS);
    return await(device, is_connected);
}

bool io_socket_send(IoDevice *device, Bytes request) {
    do
        channel_skip(line.channel, channel_unread(line.channel));
    while (event_await(device->descriptor, 0));
    if (line.trouble.status)
        return FAIL(&device->error, STATUS_BOARD, "%s", line.trouble.message);
    channel_set_reading(line.channel, true);
    channel_write(line.channel, request);
    return true;
}

size_t io_socket_receive(IoDevice *device, uint8_t *buffer, size_t room) {
    return await(device, has_bytes) ? channel_read(line.channel, buffer, room) : 0;
}

void io_close_descriptor(IoDevice *device) {
    if (device->descriptor >= 0)
        channel_close(line.channel);
    device->descriptor = -1;
}
