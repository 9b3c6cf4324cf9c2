// ICMP echo, on a datagram socket where the system allows one, and otherwise on a raw one.
#include "dsc/os/console.h"
#include "ports/posix/posix.h"
#include <errno.h>
#include <netinet/in.h>
#include <netinet/ip_icmp.h>

// A message is | type | code | checksum, 2 | identifier, 2 | sequence, 2 | our token |
enum {
    PENDING_LIMIT = 64,
    CHECKSUM_AT = 2,
    SEQUENCE_AT = 6,
    TOKEN_AT = 8,
    ECHO_TOKEN_SIZE = 8,
    ECHO_SIZE = TOKEN_AT + ECHO_TOKEN_SIZE
};

typedef struct {
    Ticket ticket;
    uint64_t sent_at; // 0 once it is over.
    uint16_t sequence;
} Echo;

struct Pinger {
    int socket;
    bool was_tried, is_raw;
    uint8_t token[ECHO_TOKEN_SIZE]; // A raw socket hears the replies to every program.
    uint16_t sequence;
    Echo pending[PENDING_LIMIT];
};

static uint32_t internet_checksum(const uint8_t *message) {
    uint32_t sum = 0;
    for (size_t i = 0; i < ECHO_SIZE; i += 2)
        sum += get16(message + i);
    while (sum >> 16)
        sum = (sum & 0xFFFF) + (sum >> 16);
    return ~sum;
}

static void on_readable(void *context) {
    Hosted *const board = context;
    Pinger *const pinger = board->platform->pinger;
    uint8_t packet[128];
    const ssize_t size = recv(pinger->socket, packet, sizeof packet, 0);
    const uint64_t now = os_monotonic_us();
    if (size <= 0)
        return;
    const Bytes reply =
        bytes_after((Bytes){packet, (size_t)size}, pinger->is_raw ? (packet[0] & 15U) * 4 : 0);
    if (reply.size < ECHO_SIZE || reply.data[0] != ICMP_ECHOREPLY ||
        memcmp(reply.data + TOKEN_AT, pinger->token, ECHO_TOKEN_SIZE) != 0)
        return;
    Echo *const echo = &pinger->pending[get16(reply.data + SEQUENCE_AT) % PENDING_LIMIT];
    if (!echo->sent_at || echo->sequence != get16(reply.data + SEQUENCE_AT))
        return;
    pace_catch_up(board);
    machine_complete(&board->machine, echo->ticket,
                     (int32_t)MIN(MAX(now - echo->sent_at, 1), INT32_MAX), (Bytes){0});
    echo->sent_at = 0;
}

static bool has_socket(Hosted *board) {
    Pinger *const pinger = board->platform->pinger;
    if (pinger->was_tried)
        return pinger->socket >= 0;
    pinger->was_tried = true;
    pinger->socket = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_ICMP);
    pinger->is_raw = pinger->socket < 0;
    if (pinger->is_raw)
        pinger->socket = socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_ICMP);
    if (pinger->socket >= 0)
        watch_descriptor(board, pinger->socket, on_readable, board);
    else
        say("cannot ping (%s): this needs a group in the sysctl net.ipv4.ping_group_range, or "
            "CAP_NET_RAW",
            strerror(errno));
    return pinger->socket >= 0;
}

static void on_located(Hosted *board, Ticket ticket, void *context, Location location) {
    Pinger *const pinger = context;
    const struct sockaddr_in address =
        endpoint_socket_address((Endpoint){location.endpoint.address, 0});
    char text[ADDRESS_TEXT_SIZE];
    uint8_t message[ECHO_SIZE] = {ICMP_ECHO};
    if (location.failure || !has_socket(board))
        return;
    address_text(location.endpoint.address, text);
    put16(message + SEQUENCE_AT, ++pinger->sequence);
    memcpy(message + TOKEN_AT, pinger->token, ECHO_TOKEN_SIZE);
    put16(message + CHECKSUM_AT, internet_checksum(message));
    const Echo echo = {ticket, os_monotonic_us(), pinger->sequence};
    if (sendto(pinger->socket, message, sizeof message, 0, (const struct sockaddr *)&address,
               sizeof address) == ECHO_SIZE)
        pinger->pending[echo.sequence % PENDING_LIMIT] = echo;
    else
        activity_fail_sparingly(&board->activity, ACTIVITY_CONNECTION, "cannot ping %s: %s", text,
                                strerror(errno));
}

static bool ping(void *context, Ticket ticket, uint32_t address) {
    Hosted *const board = context;
    HostPort place = {0};
    return address_text(address, place.host) &&
           network_locate(board, &place, ticket, board->platform->pinger, on_located);
}

void ping_install(Hosted *board) {
    board->platform->pinger = NEW(board->arena, Pinger);
    require(os_random(board->platform->pinger->token, ECHO_TOKEN_SIZE));
    board->hal.ping = ping;
}
