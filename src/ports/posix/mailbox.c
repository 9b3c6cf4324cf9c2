// UDP sockets in the libevent loop.
#include "ports/posix/posix.h"
#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <unistd.h>

enum { DATAGRAMS_PER_TURN = 64 };

struct Mailbox {
    struct event *event;
    DatagramArrived *arrived;
    void *context;
    uint32_t dropped; // By the kernel, as it last said.
};

// SO_RXQ_OVFL has the kernel add its count of drops, once there have been any.
static bool follows_loss(Mailbox *mailbox, const struct msghdr *message) {
    const struct cmsghdr *const note = CMSG_FIRSTHDR(message);
    const uint32_t before = mailbox->dropped;
    if (note && note->cmsg_level == SOL_SOCKET && note->cmsg_type == SO_RXQ_OVFL)
        memcpy(&mailbox->dropped, CMSG_DATA(note), sizeof mailbox->dropped);
    return mailbox->dropped != before;
}

static bool receive_one(Mailbox *mailbox, int descriptor) {
    uint8_t data[DATAGRAM_LIMIT];
    _Alignas(struct cmsghdr) uint8_t notes[CMSG_SPACE(sizeof(uint32_t))];
    struct sockaddr_in from = {0};
    struct msghdr message = {.msg_name = &from,
                             .msg_namelen = sizeof from,
                             .msg_iov = &(struct iovec){data, sizeof data},
                             .msg_iovlen = 1,
                             .msg_control = notes,
                             .msg_controllen = sizeof notes};
    const ssize_t size = recvmsg(descriptor, &message, 0);
    if (size < 0)
        return false;
    const Datagram datagram = {
        address_in((const struct sockaddr *)&from), ntohs(from.sin_port), {data, (size_t)size}};
    mailbox->arrived(mailbox->context, &datagram, follows_loss(mailbox, &message));
    return true;
}

static void on_readable(int descriptor, short what, void *mailbox) {
    (void)what;
    for (unsigned i = 0; i < DATAGRAMS_PER_TURN && receive_one(mailbox, descriptor); i++)
        continue;
}

static bool switch_on(int descriptor, int option) {
    return setsockopt(descriptor, SOL_SOCKET, option, &(int){1}, sizeof(int)) == 0;
}

Mailbox *mailbox_open(Hosted *board, Endpoint endpoint, DatagramArrived *arrived, void *context,
                      const char **cause) {
    const struct sockaddr_in address = endpoint_socket_address(endpoint);
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0 || !switch_on(descriptor, SO_BROADCAST) ||
        !switch_on(descriptor, SO_RXQ_OVFL) ||
        bind(descriptor, (const struct sockaddr *)&address, sizeof address) != 0) {
        *cause = strerror(errno);
        if (descriptor >= 0)
            close(descriptor);
        return NULL;
    }
    Mailbox *const mailbox = required(malloc(sizeof *mailbox));
    *mailbox = (Mailbox){required(event_new(board->platform->events, descriptor,
                                            EV_READ | EV_PERSIST, on_readable, mailbox)),
                         arrived, context, 0};
    require(event_add(mailbox->event, NULL) == 0);
    return mailbox;
}

const char *mailbox_send(Mailbox *mailbox, const Datagram *datagram) {
    const struct sockaddr_in to =
        endpoint_socket_address((Endpoint){datagram->address, datagram->port});
    return sendto(event_get_fd(mailbox->event), datagram->data.data, datagram->data.size, 0,
                  (const struct sockaddr *)&to, sizeof to) < 0
               ? strerror(errno)
               : NULL;
}

void mailbox_close(Mailbox *mailbox) {
    const int descriptor = event_get_fd(mailbox->event);
    event_free(mailbox->event);
    close(descriptor);
    free(mailbox);
}
