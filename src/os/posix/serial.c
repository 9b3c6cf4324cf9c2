// Opening a serial port, and saying what to do when that fails.
#include "dsc/serial_line.h"
#include "uploader/frames.h"
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

static bool holds_port(Arena *arena, const char *process, const char *device) {
    const char *const folder = arena_format(arena, "/proc/%s/fd", process);
    Strings descriptors;
    Error unreadable;
    bool found = false;
    if (!folder_list(arena, folder, &descriptors, &unreadable))
        return false;
    EACH (const char *const, descriptor, descriptors) {
        char target[256] = {0};
        if (readlink(path_join(arena, folder, *descriptor), target, sizeof target - 1) < 0)
            continue;
        // The emulator keeps its own pty open, and is the board rather than a rival for it.
        if (path_has_extension(target, "/ptmx"))
            return false;
        found |= strcmp(target, device) == 0;
    }
    return found;
}

const char *port_user(Arena *arena, const char *path) {
    const char *const device = path_resolve(arena, path);
    Strings processes;
    Error unreadable;
    Bytes name;
    if (!device || !folder_list(arena, "/proc", &processes, &unreadable))
        return NULL;
    EACH (const char *const, process, processes) {
        const long id = strtol(*process, NULL, 10);
        if (id > 0 && id != getpid() && holds_port(arena, *process, device) &&
            file_read(arena, arena_format(arena, "/proc/%ld/comm", id), &name, &unreadable))
            return arena_format(arena, "%.*s (process %ld)", (int)bytes_find(name, '\n'),
                                (const char *)name.data, id);
    }
    return NULL;
}

static void explain_permission(const char *path, Error *error) {
    struct stat status;
    const struct group *const group = stat(path, &status) == 0 ? getgrgid(status.st_gid) : NULL;
    const char *const name = group ? group->gr_name : "dialout";
    error_set(error, STATUS_BOARD,
              "permission denied for %s, which belongs to the group %s: run `sudo usermod -aG %s "
              "$USER`, then log in again",
              path, name, name);
}

static void explain(Arena *arena, const char *path, int cause, Error *error) {
    if (cause == ENOENT || cause == ENODEV || cause == ENXIO) {
        error_set(
            error, STATUS_BOARD,
            "there is no port %s: check the cable, start `dsc emu`, or leave out --port to search",
            path);
    } else if (cause == EACCES || cause == EPERM) {
        explain_permission(path, error);
    } else if (cause == EBUSY || cause == EWOULDBLOCK) {
        const char *const user = port_user(arena, path);
        error_set(error, STATUS_BOARD, "%s is busy: %s is using it; close that and try again", path,
                  user ? user : "another process");
    } else {
        error_set(error, STATUS_BOARD, "cannot use %s: %s", path,
                  cause == ENOTTY || cause == EISDIR ? "it is not a serial port" : strerror(cause));
    }
}

int port_open(Arena *arena, const char *path, Error *error) {
    const int descriptor = serial_line_open(path);
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) == 0 &&
        tcflush(descriptor, TCIFLUSH) == 0)
        return descriptor;
    explain(arena, path, errno, error);
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}
