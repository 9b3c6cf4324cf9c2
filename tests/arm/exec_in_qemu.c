// Preloaded into an arm bootloader under qemu-user, so that the firmware which it executes runs
// under qemu too. The kernel would do this only with a handler registered for the whole machine.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ARGUMENT_LIMIT = 256, QEMU_ARGUMENTS = 4 };

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int fexecve(int file, char *const arguments[], char *const environment[]) {
    char path[32];
    char *all[ARGUMENT_LIMIT] = {getenv("DSC_QEMU"), "-0", arguments[0], path};
    (void)environment;
    errno = EINVAL;
    for (size_t i = 1; arguments[i]; i++) {
        if (QEMU_ARGUMENTS + i >= ARGUMENT_LIMIT)
            return -1;
        all[QEMU_ARGUMENTS + i - 1] = arguments[i];
    }
    if (!all[0] || snprintf(path, sizeof path, "/proc/self/fd/%d", file) < 0 ||
        fcntl(file, F_SETFD, 0) != 0 || unsetenv("LD_PRELOAD") != 0)
        return -1;
    return execvp(all[0], all);
}
