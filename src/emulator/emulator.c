// Opens and closes the native emulator, and keeps its descriptors and signals.
#include "emulator/bootloader.h"
#include "emulator/power.h"
#include "emulator/pty_link.h"
#include "emulator/state.h"
#include "os/posix/descriptors.h"
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <unistd.h>

const bool emulator_has_built_in_firmware = false;

int emulator_own(Emulator *emulator, int descriptor) {
    if (descriptor >= 0)
        PUSH(emulator->arena, emulator->descriptors, descriptor);
    return descriptor;
}

int emulator_lend(Emulator *emulator, const char *key, int descriptor) {
    if (descriptor < 0)
        return descriptor;
    PUSH(emulator->arena, emulator->lent, descriptor);
    emulator_pass(emulator, "%s=%d", key, descriptor);
    return emulator_own(emulator, descriptor);
}

static bool catch_signals(Emulator *emulator, Error *error) {
    sigset_t set;
    bool blocked = sigemptyset(&set) == 0 && sigaddset(&set, SIGCHLD) == 0;
    for (int number = 1; number < NSIG; number++)
        blocked = blocked && (!signal_stops_board(number) || sigaddset(&set, number) == 0);
    blocked = blocked && sigprocmask(SIG_BLOCK, &set, NULL) == 0;
    // A parent that ignores SIGCHLD would pass that on, and hide how the firmware ended.
    if (blocked && signal(SIGCHLD, SIG_DFL) != SIG_ERR)
        emulator->signals = emulator_own(emulator, signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK));
    return emulator->signals >= 0 ||
           FAIL(error, STATUS_BOARD, "cannot catch signals: %s", strerror(errno));
}

int emulator_await_signal(const Emulator *emulator, int timeout_ms) {
    struct signalfd_siginfo info;
    if (poll(&(struct pollfd){.fd = emulator->signals, .events = POLLIN}, 1, timeout_ms) <= 0)
        return 0;
    return read(emulator->signals, &info, sizeof info) == sizeof info ? (int)info.ssi_signo : 0;
}

bool emulator_open(Emulator *emulator, Arena *arena, const EmulatorOptions *options, Error *error) {
    emulator_begin(emulator, arena, options);
    const bool opened = catch_signals(emulator, error) && state_open(emulator, error) &&
                        power_prepare(emulator, error) && wiring_open(emulator, error);
    return emulator_end_opening(emulator, opened, error);
}

void emulator_close(Emulator *emulator) {
    char pty[PTY_NAME_SIZE];
    EACH (const Litter, file, emulator->litter)
        if (!file->pty || (read_pty_link(file->path, pty) && strcmp(pty, file->pty) == 0))
            unlink(file->path);
    if (emulator->retained)
        munmap(emulator->retained, RETAINED_SIZE);
    EACH (const int, descriptor, emulator->descriptors)
        close(*descriptor);
    if (emulator->usb.device && emulator->usb.descriptor >= 0)
        close(emulator->usb.descriptor);
}
