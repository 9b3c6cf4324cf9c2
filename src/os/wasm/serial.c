// Serial ports: the host's, and one that other code in this module may stand behind.
#include "os/wasm/host.h"

static struct {
    const char *path;
    Outcome (*open)(void *context, Stream **stream);
    void *context;
} lent;

void serial_lend(const char *path, Outcome (*open)(void *context, Stream **stream), void *context) {
    lent.path = path;
    lent.open = open;
    lent.context = context;
}

Outcome os_serial_open(Arena *arena, const char *path, Stream **stream) {
    (void)arena;
    if (lent.path && strcmp(path, lent.path) == 0)
        return lent.open(lent.context, stream);
    return host_stream(host_serial_open(path), stream);
}

const char *os_serial_user(Arena *arena, const char *path) {
    return host_text(arena, host_serial_user(path));
}

const char *os_serial_group(Arena *arena, const char *path) {
    return host_text(arena, host_serial_group(path));
}

Strings os_serial_boards(Arena *arena) {
    return host_list(arena, host_serial_boards());
}

Strings os_serial_devices(Arena *arena) {
    return host_list(arena, host_serial_devices());
}

Strings os_serial_siblings(Arena *arena, const char *path) {
    return host_list(arena, host_serial_siblings(path));
}
