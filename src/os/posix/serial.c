// Opens a serial port as a stream, and finds out who else uses it.
#include "dsc/os/files.h"
#include "os/posix/descriptors.h"
#include "os/posix/serial_line.h"
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <sys/stat.h>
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

const char *os_serial_user(Arena *arena, const char *path) {
    const char *const device = os_real_path(arena, path);
    Strings processes;
    Error unreadable;
    Bytes name;
    // Other processes may have an ordinary file open, but that is not what is wrong with it.
    if (!device || !bytes_start_with(bytes_of(device), "/dev/") ||
        !folder_list(arena, "/proc", &processes, &unreadable))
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

const char *os_serial_group(Arena *arena, const char *path) {
    struct stat status;
    const struct group *const group = stat(path, &status) == 0 ? getgrgid(status.st_gid) : NULL;
    return group ? arena_copy(arena, group->gr_name, strlen(group->gr_name)) : "dialout";
}

// Some programs take no lock. One that has the line open at another speed is not talking to dsc's
// firmware, and would be cut off by the change.
Outcome os_serial_open(Arena *arena, const char *path, Stream **stream) {
    const int descriptor = serial_line_lock(path);
    if (descriptor < 0)
        return outcome_of(false);
    const bool is_taken = !serial_line_has_link_speed(descriptor) && os_serial_user(arena, path);
    if (!is_taken && serial_line_start(descriptor))
        return descriptor_stream(descriptor, stream);
    const Outcome outcome = outcome_of_errno(is_taken ? EBUSY : errno);
    close(descriptor);
    return outcome;
}
