// Makes a link to a pty, without taking the name from a program that is still using it.
#include "emulator/pty_link.h"
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINK_TRIES = 20, LINK_PAUSE_MS = 25 };

bool read_pty_link(const char *path, char pty[PTY_NAME_SIZE]) {
    const ssize_t size = readlink(path, pty, PTY_NAME_SIZE - 1);
    pty[MAX(size, 0)] = '\0';
    return bytes_start_with(bytes_of(pty), "/dev/pts/");
}

static bool is_later(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

// The number of a pty is used again, so one that is newer than the link is not the link's own.
static bool is_in_use(const char *path) {
    struct stat link;
    struct stat pty;
    return lstat(path, &link) == 0 && stat(path, &pty) == 0 && !is_later(pty.st_ctim, link.st_ctim);
}

// The firmware of an emulator that was killed takes a moment to let go.
static bool falls_out_of_use(const char *path) {
    for (unsigned tries = 0; tries < LINK_TRIES; tries++, os_sleep_ms(LINK_PAUSE_MS))
        if (!is_in_use(path))
            return true;
    return false;
}

bool link_pty(Emulator *emulator, const char *pty, const char *path, Error *error) {
    char old[PTY_NAME_SIZE];
    if (read_pty_link(path, old)) {
        if (strcmp(old, pty) != 0 && !falls_out_of_use(path))
            return FAIL(error, STATUS_BOARD,
                        "%s leads to a pty that is in use, perhaps by another emulator: stop that, "
                        "or choose a different name",
                        path);
        unlink(path);
    }
    if (symlink(pty, path) != 0)
        return FAIL(error, STATUS_BOARD, "cannot make %s a link to the pty: %s", path,
                    errno == EEXIST ? "something else has that name" : strerror(errno));
    PUSH(emulator->arena, emulator->litter, ((Litter){path, pty}));
    return true;
}
