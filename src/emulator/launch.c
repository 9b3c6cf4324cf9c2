// Runs the firmware from flash, as a process that cannot outlive the bootloader.
#include "dsc/base/broker.h"
#include "dsc/base/text.h"
#include "dsc/os/console.h"
#include "emulator/bootloader.h"
#include "emulator/gpio.h"
#include "emulator/power.h"
#include "os/posix/descriptors.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TRIAL_MS = 10000, STOP_GRACE_MS = 8000, NO_STATUS = -1 };

// Killing the emulator is a power cut, so the firmware gets no warning either. The signals stay
// blocked until it is ready for them.
static _Noreturn void become_firmware(const Emulator *emulator, Bytes image,
                                      const char *const *arguments, pid_t parent) {
    bool is_ready = prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent;
    EACH (const int, descriptor, emulator->lent)
        is_ready = is_ready && fcntl(*descriptor, F_SETFD, 0) == 0;
    const int file = memfd_create("dsc-firmware", MFD_CLOEXEC);
    if (is_ready && file >= 0 && descriptor_write(file, image))
        fexecve(file, (char *const *)arguments, environ);
    say("cannot start the firmware: %s", strerror(errno));
    _exit(FIRMWARE_REFUSED);
}

static pid_t start_firmware(const Emulator *emulator, Bytes image, const char *const *arguments) {
    const pid_t parent = getpid();
    const pid_t firmware = fork();
    if (firmware == 0)
        become_firmware(emulator, image, arguments, parent);
    if (firmware < 0)
        say("cannot start the firmware: %s", strerror(errno));
    return firmware;
}

void launch_prepare_switch_off(Emulator *emulator) {
    Error unreadable;
    const char *const path = installed_path(emulator->arena, "firmware/" POSIX_PORT_NAME ".bin");
    if (!path || !file_read(emulator->arena, path, &emulator->installed_firmware, &unreadable))
        say("warning: the firmware that comes with dsc cannot be read, so relays will not be "
            "switched off after a crash");
}

// The firmware gives up by itself after a few seconds. Signals that arrive meanwhile stay pending.
void launch_switch_off(Emulator *emulator) {
    if (emulator->gpio)
        gpio_switch_off(emulator);
    if (emulator->gpio || !emulator->installed_firmware.size)
        return;
    Arena arena = arena_like(emulator->arena);
    const char *const arguments[] = {
        "dsc-firmware",
        "switch-off=1",
        arena_format(&arena, "board=%s", emulator->board->name),
        arena_format(&arena, "io=%s", emulator->options.io),
        arena_format(&arena, "retained=%d", emulator->retained_descriptor),
        NULL};
    const pid_t firmware = start_firmware(emulator, emulator->installed_firmware, arguments);
    if (firmware > 0 && waitpid(firmware, NULL, 0) != firmware)
        say("cannot wait for the relays to be switched off: %s", strerror(errno));
    arena_free(&arena);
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
            // Suspended firmware could not save, or switch off. It is woken first, because a later
            // SIGCONT can cancel the SIGSTOP that a leak checker awaits as the firmware exits.
            kill(firmware, SIGCONT);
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

static Ending run_firmware(Emulator *emulator, Store *store) {
    const pid_t firmware =
        start_firmware(emulator, store_part(store, PART_FIRMWARE), emulator->arguments.items);
    if (firmware < 0)
        return ENDED_BY_REFUSAL;
    bool is_stopping = false;
    const int status = supervise(emulator, store, firmware, &is_stopping);
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : NO_STATUS;
    const bool is_confirmed = has_confirmed(store);
    const bool has_stopped = code == FIRMWARE_STOPPED && is_confirmed;
    const bool has_crashed = !has_stopped && code != FIRMWARE_RESET && code != FIRMWARE_REFUSED;
    // A version that has not confirmed has not run its program, so it had nothing to save.
    emulator->was_cut_short = is_stopping && has_crashed && is_confirmed;
    if (has_crashed && (is_confirmed || !is_stopping))
        say("the firmware failed: %s",
            WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it ended unasked");
    if (is_stopping || has_stopped)
        return ENDED_BY_SIGNAL;
    return has_crashed              ? ENDED_BY_CRASH
           : code == FIRMWARE_RESET ? ENDED_BY_RESET
                                    : ENDED_BY_REFUSAL;
}

static void warn_of_ignored_broker(const Emulator *emulator, Bytes image) {
    if (emulator->options.mqtt &&
        !find_bytes(image.data, image.size, BROKER_LIBRARY, strlen(BROKER_LIBRARY)))
        say("warning: the board's firmware is older than --mqtt, and ignores it; `dsc upload` "
            "brings newer firmware");
}

Ending launch_firmware(Emulator *emulator, Store *store) {
    warn_of_ignored_broker(emulator, store_part(store, PART_FIRMWARE));
    emulator->retained->tracks_outputs = false;
    if (emulator->gpio)
        gpio_before_firmware(emulator, store_part(store, PART_FIRMWARE));
    const Ending ending = run_firmware(emulator, store);
    power_after_firmware(emulator, store, ending);
    return ending;
}
