// Opens a connection over a port, again after a reset, and says what to do when that fails.
#include "dsc/os/os.h"
#include "tools/finder/ssh.h"

enum { RECONNECT_LIMIT_US = 10000000, RECONNECT_PAUSE_MS = 50, LOGIN_PAUSE_MS = 2000 };

static bool explain_permission(Arena *arena, const char *path, Error *error) {
    const char *const group = os_serial_group(arena, path);
    if (!group)
        return FAIL(error, STATUS_BOARD, "permission denied for %s", path);
    return FAIL(error, STATUS_BOARD,
                "permission denied for %s, which belongs to the group %s: run `sudo usermod -aG %s "
                "$USER`, then log in again",
                path, group, group);
}

static bool explain_busy(Arena *arena, const char *path, Error *error) {
    const char *const user = os_serial_user(arena, path);
    return FAIL(error, STATUS_BOARD, "%s is busy: %s is using it; close that and try again", path,
                user ? user : "another process");
}

bool port_check_opened(Arena *arena, const char *path, Outcome outcome, Error *error) {
    switch (outcome.cause) {
    case CAUSE_NONE: return true;
    case CAUSE_DENIED: return explain_permission(arena, path, error);
    case CAUSE_BUSY: return explain_busy(arena, path, error);
    case CAUSE_ABSENT:
        if (strchr(path, '@') && !strchr(path, '/'))
            return FAIL(error, STATUS_BOARD, "there is no port %s; did you mean ssh://%s?", path,
                        bytes_start_with(bytes_of(path), "ssh:") ? path + strlen("ssh:") : path);
        return FAIL(
            error, STATUS_BOARD,
            "there is no port %s: check the cable, start `dsc emu`, or leave out --port to search",
            path);
    default:
        return FAIL(error, STATUS_BOARD, "cannot use %s: %s", path,
                    outcome.cause == CAUSE_WRONG_KIND ? "it is not a serial port" : outcome.reason);
    }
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

static bool reconnect(Connection *connection, const Strings *before, Error *error) {
    const unsigned pause_ms =
        port_is_remote(connection->path) ? LOGIN_PAUSE_MS : RECONNECT_PAUSE_MS;
    connection_close(connection);
    for (const uint64_t deadline = os_monotonic_us() + RECONNECT_LIMIT_US;
         os_monotonic_us() < deadline; os_sleep_ms(pause_ms)) {
        if (adopt_if_same(connection, connection->path))
            return true;
        const Strings now = os_serial_siblings(connection->arena, connection->path);
        EACH (const char *const, port, now)
            if (!strings_contain(before, *port) && adopt_if_same(connection, *port))
                return true;
    }
    return FAIL(error, STATUS_BOARD,
                "the board on %s did not come back after its reset: check the cable, then run `dsc "
                "info` to see which version it runs",
                connection->path);
}

bool connection_take_port(Connection *connection, Arena *arena, const char *path, Error *error) {
    static const LineKeeper keeper = {os_serial_user, os_serial_siblings, reconnect};
    *connection = (Connection){.arena = arena, .path = path, .keeper = &keeper};
    if (!port_is_remote(path))
        return port_check_opened(arena, path, os_serial_open(arena, path, &connection->stream),
                                 error);
    connection->is_remote = true;
    connection->stream = ssh_log_in(arena, path, error);
    return connection->stream != NULL;
}

bool connection_open(Connection *connection, Arena *arena, const char *path, Error *error) {
    return connection_take_port(connection, arena, path, error) &&
           connection_start(connection, SILENCE_LIMIT_MS, error);
}

// A login costs too much to be given up quickly.
bool connection_probe(Connection *connection, Arena *arena, const char *path, Error *error) {
    return connection_take_port(connection, arena, path, error) &&
           connection_start(connection, port_is_remote(path) ? SILENCE_LIMIT_MS : PROBE_LIMIT_MS,
                            error);
}
