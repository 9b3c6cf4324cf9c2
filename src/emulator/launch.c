// Running the firmware from flash, as a process that cannot outlive the bootloader.
#include "dsc/host.h"
#include "emulator/bootloader.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TRIAL_MS = 10000, STOP_GRACE_MS = 5000 };

// Killing the emulator is a power cut, so the firmware gets no warning either. The signals stay
// blocked until it is ready for them.
static _Noreturn void become_firmware(const Emulator *emulator, Bytes image, pid_t parent) {
    bool is_ready = prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent;
    EACH (const int, descriptor, emulator->lent)
        is_ready = is_ready && fcntl(*descriptor, F_SETFD, 0) == 0;
    const int file = memfd_create("dsc-firmware", MFD_CLOEXEC);
    if (is_ready && file >= 0 && descriptor_write(file, image))
        fexecve(file, (char *const *)emulator->arguments.items, environ);
    say("cannot start the firmware: %s", strerror(errno));
    _exit(FIRMWARE_REFUSED);
}

static bool has_confirmed(Store *store) {
    store_open(store, store->flash);
    return store_is_confirmed(store);
}

// Returns the wait status. Firmware that neither confirms nor stops in its time is killed.
static int supervise(const Emulator *emulator, Store *store, pid_t firmware, bool *is_stopping) {
    int status = 0;
    for (int patience_ms = TRIAL_MS; waitpid(firmware, &status, WNOHANG) == 0;) {
        const int arrived = emulator_await_signal(emulator, patience_ms);
        if (arrived && arrived != SIGCHLD) {
            *is_stopping = true;
            kill(firmware, SIGTERM);
            patience_ms = STOP_GRACE_MS;
        } else if (!arrived) {
            if (*is_stopping || !has_confirmed(store))
                kill(firmware, SIGKILL);
            patience_ms = -1;
        }
    }
    return status;
}

Ending launch_firmware(Emulator *emulator, Store *store) {
    const pid_t parent = getpid();
    const pid_t firmware = fork();
    if (firmware == 0)
        become_firmware(emulator, store_part(store, PART_FIRMWARE), parent);
    if (firmware < 0) {
        say("cannot start the firmware: %s", strerror(errno));
        return ENDED_BY_REFUSAL;
    }
    bool is_stopping = false;
    const int status = supervise(emulator, store, firmware, &is_stopping);
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    const bool is_confirmed = has_confirmed(store);
    if (is_stopping || (code == FIRMWARE_STOPPED && is_confirmed))
        return ENDED_BY_SIGNAL;
    if (code == FIRMWARE_RESET)
        return ENDED_BY_RESET;
    if (code == FIRMWARE_REFUSED)
        return ENDED_BY_REFUSAL;
    say("the firmware failed: %s",
        WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it ended unasked");
    return ENDED_BY_CRASH;
}
