// The resources of an emulator, from opening to closing.
#include "emulator/bootloader.h"
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

int emulator_own(Emulator *emulator, int descriptor) {
    if (descriptor >= 0)
        PUSH(emulator->arena, emulator->descriptors, descriptor);
    return descriptor;
}

int emulator_lend(Emulator *emulator, const char *key, int descriptor) {
    if (descriptor < 0)
        return descriptor;
    PUSH(emulator->arena, emulator->lent, descriptor);
    PUSH(emulator->arena, emulator->arguments,
         arena_format(emulator->arena, "%s=%d", key, descriptor));
    return emulator_own(emulator, descriptor);
}

static bool catch_signals(Emulator *emulator, Error *error) {
    sigset_t set;
    const bool blocked = sigemptyset(&set) == 0 && sigaddset(&set, SIGINT) == 0 &&
                         sigaddset(&set, SIGTERM) == 0 && sigaddset(&set, SIGHUP) == 0 &&
                         sigaddset(&set, SIGCHLD) == 0 && sigprocmask(SIG_BLOCK, &set, NULL) == 0;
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
    *emulator = (Emulator){.arena = arena,
                           .options = *options,
                           .usb = {options->usb_device, -1},
                           .listeners = {-1, -1, -1},
                           .signals = -1};
    PUSH(arena, emulator->arguments, "dsc-firmware");
    EACH (const char *const, argument, options->arguments)
        PUSH(arena, emulator->arguments, *argument);
    const bool opened = catch_signals(emulator, error) && state_open(emulator, error) &&
                        wiring_open(emulator, error);
    if (!opened && error->status != STATUS_USAGE)
        error->status = STATUS_BOARD;
    PUSH(arena, emulator->arguments, NULL);
    return opened;
}

void emulator_close(Emulator *emulator) {
    EACH (const char *const, path, emulator->litter)
        unlink(*path);
    EACH (const int, descriptor, emulator->descriptors)
        close(*descriptor);
    if (emulator->usb.device && emulator->usb.descriptor >= 0)
        close(emulator->usb.descriptor);
}
