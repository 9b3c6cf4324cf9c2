// Runs the emulator in a child process, so that its parent is free to upload to it.
#include "dsc/os/console.h"
#include "emulator/bootloader.h"
#include "emulator/power.h"
#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void become_board(Emulator *emulator, pid_t parent) {
    Error error;
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(STATUS_BOARD);
    const bool ran = emulator_run(emulator, &error);
    _exit(power_down_saying(emulator, ran, &error) ? STATUS_OK : STATUS_BOARD);
}

bool emulator_start_beside(Emulator *emulator, Error *error) {
    const pid_t parent = getpid();
    emulator->child = fork();
    if (emulator->child == 0)
        become_board(emulator, parent);
    return emulator->child > 0 ||
           FAIL(error, STATUS_BOARD, "cannot start the emulator: %s", strerror(errno));
}

bool emulator_goes_on(const Emulator *emulator, int timeout_ms) {
    const int arrived = emulator_await_signal(emulator, timeout_ms);
    siginfo_t ended = {0};
    return !arrived ||
           (arrived == SIGCHLD &&
            waitid(P_PID, (id_t)emulator->child, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 &&
            !ended.si_pid);
}

bool emulator_stop_beside(Emulator *emulator) {
    int status = 0;
    const bool stopped = kill(emulator->child, SIGTERM) == 0 &&
                         waitpid(emulator->child, &status, 0) == emulator->child && status == 0;
    if (WIFSIGNALED(status))
        say("error: the emulator died (%s), so it could not save or switch off",
            strsignal(WTERMSIG(status)));
    return stopped;
}
