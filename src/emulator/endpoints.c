// Opens listening sockets.
#include "dsc/emulator/emulation.h"
#include <arpa/inet.h>
#include <errno.h>
#include <unistd.h>

struct sockaddr_in endpoint_socket_address(Endpoint endpoint) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_port = htons(endpoint.port)};
    put32((uint8_t *)&address.sin_addr, endpoint.address);
    return address;
}

int endpoint_listen(Endpoint endpoint) {
    const struct sockaddr_in address = endpoint_socket_address(endpoint);
    const int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0)
        return -1;
    if (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(descriptor, (const struct sockaddr *)&address, sizeof address) == 0 &&
        listen(descriptor, SOMAXCONN) == 0)
        return descriptor;
    const int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
}

uint16_t socket_port(int descriptor) {
    struct sockaddr_in address = {0};
    return getsockname(descriptor, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0
               ? ntohs(address.sin_port)
               : 0;
}
