// Finds the address, mask and gateway that the board goes by, which are the computer's.
#include "dsc/os/files.h"
#include "ports/hosted/hosted.h"
#include <stdlib.h>

enum { LOOPBACK_MASK = 0xFF };

// A board that listens everywhere goes by the host's first address that others can reach.
static uint32_t own_address(const Hosted *board) {
    const uint32_t address = listening_address(board);
    return address ? address : platform_address();
}

// Only Linux has this table. A line has an interface, a destination and a gateway, with tabs
// between. The addresses are hexadecimal in the processor's byte order, which for all of ours is
// dsc's too.
static uint32_t default_gateway(Arena *arena, uint32_t address, uint32_t mask) {
    Bytes table;
    if (!mask || !file_read(arena, "/proc/net/route", &table, &(Error){0}))
        return 0;
    for (const char *line = strchr((const char *)table.data, '\n'); line;
         line = strchr(line + 1, '\n')) {
        char *rest = NULL;
        const bool is_default = strtoul(line + strcspn(line, "\t"), &rest, 16) == 0;
        const uint32_t gateway = (uint32_t)strtoul(rest, NULL, 16);
        if (is_default && gateway && !((gateway ^ address) & mask))
            return gateway;
    }
    return 0;
}

void own_addresses_find(Hosted *board) {
    Machine *const machine = &board->machine;
    machine->address = own_address(board);
    const bool is_local = address_is_loopback(machine->address);
    machine->mask = is_local ? LOOPBACK_MASK : platform_mask(machine->address);
    machine->gateway =
        is_local ? 0 : default_gateway(board->arena, machine->address, machine->mask);
}
