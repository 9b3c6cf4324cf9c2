// The TCP connection to a relay device. libmodbus can make its own, but it reports an unknown host
// and an unreachable one alike, as "Connection refused".
#include "ports/posix/io_drivers.h"
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <unistd.h>

enum { UNASKED_LIMIT = 64 };

const char *io_cause(int number) {
    const bool is_timeout = number == EAGAIN || number == EINPROGRESS || number == ETIMEDOUT;
    return is_timeout ? IO_SILENCE : strerror(number);
}

void io_close_descriptor(IoDevice *device) {
    if (device->descriptor >= 0)
        close(device->descriptor);
    device->descriptor = -1;
}

static bool connect_to(IoDevice *device, const struct addrinfo *address) {
    const struct timeval timeout = {.tv_sec = IO_TIMEOUT_SECONDS};
    io_close_descriptor(device);
    const int made = device->descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    return (made >= 0 && setsockopt(made, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
            setsockopt(made, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
            setsockopt(made, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
            connect(made, address->ai_addr, address->ai_addrlen) == 0) ||
           FAIL(&device->error, STATUS_BOARD, "%s", io_cause(errno));
}

bool io_socket_open(IoDevice *device) {
    const HostPort *const server = &device->target.server;
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *found = NULL;
    char port[sizeof "65535"];
    const int failure = snprintf(port, sizeof port, "%u", server->port) > 0
                            ? getaddrinfo(server->host, port, &hints, &found)
                            : EAI_SERVICE;
    if (failure)
        return FAIL(&device->error, STATUS_BOARD, "%s", gai_strerror(failure));
    bool is_connected = false;
    for (const struct addrinfo *next = found; next && !is_connected; next = next->ai_next)
        is_connected = connect_to(device, next);
    freeaddrinfo(found);
    return is_connected;
}

bool io_socket_send(IoDevice *device, Bytes request) {
    uint8_t unasked[UNASKED_LIMIT];
    return ((recv(device->descriptor, unasked, sizeof unasked, MSG_DONTWAIT) >= 0 ||
             errno == EAGAIN) &&
            send(device->descriptor, request.data, request.size, MSG_NOSIGNAL) ==
                (ssize_t)request.size) ||
           FAIL(&device->error, STATUS_BOARD, "%s", io_cause(errno));
}

size_t io_socket_receive(IoDevice *device, uint8_t *buffer, size_t room) {
    ssize_t got = 0;
    do
        got = recv(device->descriptor, buffer, room, 0);
    while (got < 0 && errno == EINTR);
    if (got <= 0)
        error_set(&device->error, STATUS_BOARD, "%s",
                  got ? io_cause(errno) : "it closed the connection");
    return (size_t)MAX(got, 0);
}
