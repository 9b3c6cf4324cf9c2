// Finds the address and mask of the computer's own network interface.
#include "ports/posix/posix.h"
#include <ifaddrs.h>
#include <netinet/in.h>

uint32_t platform_address(void) {
    uint32_t address = 0;
    struct ifaddrs *all = NULL;
    if (getifaddrs(&all) != 0)
        return address;
    for (const struct ifaddrs *each = all; each && (!address || address_is_loopback(address));
         each = each->ifa_next)
        if (each->ifa_addr && each->ifa_addr->sa_family == AF_INET)
            address = address_in(each->ifa_addr);
    freeifaddrs(all);
    return address;
}

uint32_t platform_mask(uint32_t address) {
    uint32_t found = 0;
    struct ifaddrs *all = NULL;
    if (getifaddrs(&all) != 0)
        return found;
    for (const struct ifaddrs *each = all; each; each = each->ifa_next)
        if (each->ifa_addr && each->ifa_netmask && each->ifa_addr->sa_family == AF_INET &&
            address_in(each->ifa_addr) == address)
            found = address_in(each->ifa_netmask);
    freeifaddrs(all);
    return found;
}
