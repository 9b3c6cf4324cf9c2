// Lists serial ports by their names in /dev, and the ptys that running emulators announce.
#include "dsc/characters.h"
#include "dsc/os/files.h"
#include "os/posix/descriptors.h"
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

const char *emulator_registry(Arena *arena) {
    const char *const runtime = getenv("XDG_RUNTIME_DIR");
    const char *const folder = runtime && folder_exists(runtime)
                                   ? path_join(arena, runtime, "dsc")
                                   : arena_format(arena, "/tmp/dsc-%ld", (long)getuid());
    struct stat status;
    if (lstat(folder, &status) != 0 && (mkdir(folder, 0700) != 0 || lstat(folder, &status) != 0))
        return NULL;
    return S_ISDIR(status.st_mode) && status.st_uid == getuid() && !(status.st_mode & 022) ? folder
                                                                                           : NULL;
}

// An emulator holds a lock on its entry for as long as it lives.
static bool is_live_entry(const char *path) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const bool is_locked = descriptor >= 0 && flock(descriptor, LOCK_SH | LOCK_NB) != 0;
    if (descriptor >= 0)
        close(descriptor);
    return is_locked;
}

static Strings paths_in(Arena *arena, const char *folder) {
    Strings names = {0};
    Error absent;
    if (folder && folder_list(arena, folder, &names, &absent))
        EACH (const char *, name, names)
            *name = path_join(arena, folder, *name);
    return names;
}

// udev's name is usb-MAKER_PRODUCT_SERIAL-ifNN, and a gadget such as g_serial has no serial number.
static bool names_dsc(const char *name) {
    return strstr(name, "_dsc_") || strstr(name, "-dsc_") || strstr(name, "_dsc-if");
}

Strings os_serial_boards(Arena *arena) {
    Strings ports = {0};
    Bytes pty;
    Error unreadable;
    const Strings entries = paths_in(arena, emulator_registry(arena));
    const Strings devices = paths_in(arena, "/dev/serial/by-id");
    EACH (const char *const, entry, entries)
        if (is_live_entry(*entry) && file_read(arena, *entry, &pty, &unreadable) && pty.size)
            PUSH(arena, ports, (const char *)pty.data);
    EACH (const char *const, device, devices)
        if (names_dsc(path_name(*device)))
            PUSH(arena, ports, *device);
    return ports;
}

static size_t length_without_number(const char *path) {
    size_t length = strlen(path);
    while (length && is_digit(path[length - 1]))
        length--;
    return length;
}

Strings os_serial_siblings(Arena *arena, const char *path) {
    const Strings all = paths_in(arena, path_folder(arena, path));
    const size_t stem = length_without_number(path);
    Strings siblings = {0};
    // A new pty is some other terminal, never the same board under another name.
    if (stem == strlen(path) || strncmp(path, "/dev/pts/", strlen("/dev/pts/")) == 0)
        return siblings;
    EACH (const char *const, other, all)
        if (length_without_number(*other) == stem && strncmp(*other, path, stem) == 0)
            PUSH(arena, siblings, *other);
    return siblings;
}

Strings os_serial_devices(Arena *arena) {
    Strings ports = os_serial_siblings(arena, "/dev/ttyACM0");
    const Strings adapters = os_serial_siblings(arena, "/dev/ttyUSB0");
    EACH (const char *const, port, adapters)
        PUSH(arena, ports, *port);
    return ports;
}
