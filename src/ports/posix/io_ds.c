// A stock Devantech board, through the binary command set of its factory application.
#include "ports/posix/io_driver.h"
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum { GET_STATUS = 0x30, SET_RELAY, SET_OUTPUT, GET_RELAYS, GET_INPUTS, GET_ANALOG };
enum { REPLY_ROOM = 64, STATUS_SIZE = 8, DOCUMENTED_LINES = 8 };

static bool fail_with_errno(IoDevice *device) {
    return FAIL(&device->error, STATUS_BOARD, "%s",
                errno == EAGAIN || errno == EINPROGRESS ? "it does not answer" : strerror(errno));
}

// Some models say more than the manual lists, and the rest is dropped.
static bool exchange(IoDevice *device, Bytes command, uint8_t reply[REPLY_ROOM], size_t size) {
    if (send(device->socket, command.data, command.size, MSG_NOSIGNAL) != (ssize_t)command.size)
        return fail_with_errno(device);
    for (size_t have = 0; have < size;) {
        const ssize_t got = recv(device->socket, reply + have, REPLY_ROOM - have, 0);
        if (got == 0)
            return FAIL(&device->error, STATUS_BOARD, "it closed the connection");
        if (got < 0 && errno != EINTR)
            return fail_with_errno(device);
        have += (size_t)MAX(got, 0);
    }
    return true;
}

static bool open_socket(IoDevice *device) {
    const struct timeval timeout = {.tv_sec = IO_TIMEOUT_SECONDS};
    struct addrinfo *found = NULL;
    const int failure =
        getaddrinfo(device->target.server.host, NULL,
                    &(struct addrinfo){.ai_family = AF_INET, .ai_socktype = SOCK_STREAM}, &found);
    if (failure)
        return FAIL(&device->error, STATUS_BOARD, "%s", gai_strerror(failure));
    struct sockaddr_in address = *(const struct sockaddr_in *)(const void *)found->ai_addr;
    freeaddrinfo(found);
    address.sin_port = htons(device->target.server.port);
    device->socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    return (device->socket >= 0 &&
            setsockopt(device->socket, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
            setsockopt(device->socket, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
            setsockopt(device->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
            connect(device->socket, (const struct sockaddr *)&address, sizeof address) == 0) ||
           fail_with_errno(device);
}

static bool connect_device(IoDevice *device) {
    const IoTarget *const target = &device->target;
    uint8_t status[REPLY_ROOM];
    if (!open_socket(device))
        return false;
    const Board *const real =
        exchange(device, (Bytes){&(uint8_t){GET_STATUS}, 1}, status, STATUS_SIZE)
            ? board_with_id(status[0])
            : NULL;
    if (!real)
        return FAIL(&device->error, STATUS_BOARD,
                    "it does not answer as a board does: choose the binary command set on its "
                    "configuration page");
    device->relays = target->relays == IO_ANY_COUNT ? real->relays : target->relays;
    device->inputs = device->outputs = MIN(target->inputs, MIN(real->lines, DOCUMENTED_LINES));
    device->analog = MIN(target->analog, board_analog_count(real));
    return true;
}

static void disconnect_device(IoDevice *device) {
    if (device->socket >= 0)
        close(device->socket);
    device->socket = -1;
}

static bool read_levels(IoDevice *device, IoLevels *levels) {
    uint8_t reply[REPLY_ROOM] = {0};
    if (!exchange(device, (Bytes){(const uint8_t[]){GET_RELAYS, 1}, 2}, reply, 5))
        return false;
    levels->relays = __builtin_bswap32(get32(reply + 1));
    if (!exchange(device, (Bytes){(const uint8_t[]){GET_INPUTS, 1}, 2}, reply, 2))
        return false;
    levels->lines = reply[1];
    if (device->analog &&
        !exchange(device, (Bytes){&(uint8_t){GET_ANALOG}, 1}, reply, 2 * device->analog))
        return false;
    for (size_t i = 0; i < device->analog; i++)
        levels->analog[i] = (uint16_t)(reply[2 * i] << 8 | reply[2 * i + 1]);
    return true;
}

static bool write_output(IoDevice *device, uint32_t port, bool on) {
    const bool is_relay = port <= PORT_LAST_RELAY;
    // A relay's command goes on with four bytes of pulse time.
    const uint8_t command[7] = {is_relay ? SET_RELAY : SET_OUTPUT,
                                (uint8_t)(is_relay ? port : port - PORT_FIRST_LINE + 1), on};
    uint8_t reply[REPLY_ROOM] = {0};
    return exchange(device, (Bytes){command, is_relay ? sizeof command : 3}, reply, 1) &&
           (reply[0] == 0 || FAIL(&device->error, STATUS_BOARD, "it has no %s %u",
                                  is_relay ? "relay" : "output", command[1]));
}

const IoDriver ds_driver = {connect_device, disconnect_device, read_levels, write_output};
