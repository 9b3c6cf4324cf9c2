// Makes HTTP requests, through the host.
#include "dsc/os/files.h"
#include "os/wasm/host.h"
#include <stdlib.h>

bool os_web_address(Arena *arena, const char *url, WebAddress *address) {
    const Strings parts = host_list(arena, host_web_address(url));
    if (parts.count != 2)
        return false;
    *address = (WebAddress){parts.items[0], (uint16_t)strtoul(parts.items[1], NULL, 10)};
    return true;
}

bool os_web_get(Arena *arena, WebAddress address, const char *target, const char *cookie,
                unsigned timeout_seconds, WebReply *reply) {
    const Strings parts = host_list(arena, host_web_get(address.host, address.port, target, cookie,
                                                        timeout_seconds, FILE_SIZE_LIMIT));
    *reply = (WebReply){0};
    if (parts.count < 3)
        return false;
    *reply = (WebReply){(int)strtol(parts.items[0], NULL, 10), parts.items[2],
                        *parts.items[1] ? parts.items[1] : NULL};
    return true;
}
