// Network addresses and host names, as people write them.
#ifndef DSC_BASE_ADDRESSES_H
#define DSC_BASE_ADDRESSES_H

#include "dsc/bytes.h"

// An address is IPv4, with its first number in the lowest byte, as system.MyIP has it.
typedef struct {
    uint32_t address;
    uint16_t port;
} Endpoint;

enum { LOOPBACK = 0x0100007F, HOST_NAME_LIMIT = 255, ADDRESS_TEXT_SIZE = 16 };

typedef struct {
    char host[HOST_NAME_LIMIT + 1];
    uint16_t port;
} HostPort;

typedef struct {
    HostPort from;
    Endpoint to;
} Route;

static inline bool address_is_loopback(uint32_t address) {
    return (address & 0xFF) == 127;
}

// Reads dotted numbers, or "localhost".
bool address_parse(const char *text, uint32_t *address);
const char *address_text(uint32_t address, char text[ADDRESS_TEXT_SIZE]);
// Fails unless `host` could be a name or an address.
bool host_port_set(HostPort *place, Bytes host, uint16_t port);
// Reads HOST:PORT, or HOST alone if there is a default port.
bool host_port_parse(Bytes text, uint16_t default_port, HostPort *place);
// Reads HOST:PORT=ADDRESS:PORT.
bool route_parse(const char *text, Route *route);

#endif
