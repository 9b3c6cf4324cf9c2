// Finding boards. Writing to a stranger's serial port can upset a printer or a UPS, so only ports
// that name dsc are probed: those of running emulators, and USB devices with "dsc" in their name.
#include "dsc/characters.h"
#include "dsc/host.h"
#include "uploader/frames.h"
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RECONNECT_LIMIT_US = 10000000, RECONNECT_PAUSE_MS = 50 };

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

static Strings likely_ports(Arena *arena) {
    Strings ports = {0};
    Bytes pty;
    Error unreadable;
    const Strings entries = paths_in(arena, emulator_registry(arena));
    const Strings devices = paths_in(arena, "/dev/serial/by-id");
    EACH (const char *const, entry, entries)
        if (is_live_entry(*entry) && file_read(arena, *entry, &pty, &unreadable) && pty.size)
            PUSH(arena, ports, (const char *)pty.data);
    EACH (const char *const, device, devices)
        if (strstr(path_name(*device), "_dsc_") || strstr(path_name(*device), "-dsc_"))
            PUSH(arena, ports, *device);
    return ports;
}

static size_t length_without_number(const char *path) {
    size_t length = strlen(path);
    while (length && is_digit(path[length - 1]))
        length--;
    return length;
}

Strings sibling_ports(Arena *arena, const char *path) {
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

static void list_unprobed(Arena *arena, Buffer *notes) {
    static const char *const kinds[] = {"/dev/ttyACM0", "/dev/ttyUSB0"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const Strings ports = sibling_ports(arena, kinds[i]);
        EACH (const char *const, port, ports)
            buffer_format(notes, "\n  %s: not probed; use --port if it runs dsc's firmware", *port);
    }
}

const char *find_board(Arena *arena, Error *error) {
    const Strings ports = likely_ports(arena);
    Buffer notes = {.arena = arena};
    const char *found = NULL;
    size_t answers = 0;
    EACH (const char *const, port, ports) {
        Connection connection;
        const bool answered = connection_probe(&connection, arena, *port, error);
        const Board *const board = board_with_id(connection.hello.board);
        connection_close(&connection);
        buffer_format(&notes, "\n  %s: %s", *port,
                      !answered ? error->message
                      : board   ? board->name
                                : "an unknown board");
        found = answered ? *port : found;
        answers += answered;
    }
    // A board that is busy may be the one that was meant, so its neighbour is not chosen for it.
    if (answers == 1 && ports.count == 1)
        return found;
    list_unprobed(arena, &notes);
    error_set(error, STATUS_BOARD, "%s%s",
              ports.count > 1
                  ? "there are several boards: choose with --port"
                  : "no board answers: connect one, start `dsc emu`, or name it with --port",
              buffer_text(&notes));
    return NULL;
}

static bool adopt_if_same(Connection *connection, const char *path) {
    Connection found;
    Error absent;
    if (!connection_probe(&found, connection->arena, path, &absent))
        return false;
    const bool is_same = memcmp(found.hello.mac, connection->hello.mac, MAC_SIZE) == 0;
    if (is_same)
        *connection = found;
    else
        connection_close(&found);
    return is_same;
}

bool reconnect(Connection *connection, const Strings *before, Error *error) {
    connection_close(connection);
    for (const uint64_t deadline = host_monotonic_us() + RECONNECT_LIMIT_US;
         host_monotonic_us() < deadline; host_sleep_ms(RECONNECT_PAUSE_MS)) {
        if (adopt_if_same(connection, connection->path))
            return true;
        const Strings now = sibling_ports(connection->arena, connection->path);
        EACH (const char *const, port, now)
            if (!strings_contain(before, *port) && adopt_if_same(connection, *port))
                return true;
    }
    return FAIL(error, STATUS_BOARD,
                "the board on %s did not come back after its reset: check the cable, then run `dsc "
                "info` to see which version it runs",
                connection->path);
}
