// Addresses, host names and listening sockets.
#include "dsc/characters.h"
#include "dsc/emulation.h"
#include <arpa/inet.h>
#include <errno.h>
#include <strings.h>
#include <unistd.h>

bool address_parse(const char *text, uint32_t *address) {
    uint8_t numbers[4];
    if (inet_pton(AF_INET, strcasecmp(text, "localhost") == 0 ? "127.0.0.1" : text, numbers) != 1)
        return false;
    *address = get32(numbers);
    return true;
}

const char *address_text(uint32_t address, char text[ADDRESS_TEXT_SIZE]) {
    uint8_t numbers[4];
    put32(numbers, address);
    return inet_ntop(AF_INET, numbers, text, ADDRESS_TEXT_SIZE);
}

bool host_port_set(HostPort *place, Bytes host, uint16_t port) {
    *place = (HostPort){.port = port};
    for (size_t i = 0; i < host.size; i++) {
        if (i == HOST_NAME_LIMIT ||
            !(is_name_character(host.data[i]) || is_one_of(host.data[i], ".-")))
            return false;
        place->host[i] = (char)host.data[i];
    }
    return host.size > 0;
}

bool host_port_parse(Bytes text, uint16_t default_port, HostPort *place) {
    const size_t colon = bytes_find(text, ':');
    uint32_t port = colon < text.size ? 0 : default_port;
    for (size_t i = colon + 1; i < text.size; i++) {
        port = port * 10 + text.data[i] - '0';
        if (!is_digit(text.data[i]) || port > UINT16_MAX)
            return false;
    }
    return port && host_port_set(place, (Bytes){text.data, colon}, (uint16_t)port);
}

bool route_parse(const char *text, Route *route) {
    const Bytes whole = bytes_of(text);
    const size_t equals = bytes_find(whole, '=');
    HostPort to;
    if (!host_port_parse((Bytes){whole.data, equals}, 0, &route->from) ||
        !host_port_parse(bytes_after(whole, equals + 1), 0, &to))
        return false;
    route->to.port = to.port;
    return address_parse(to.host, &route->to.address);
}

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
