// What signals do to every command. The emulator and the debugger then make their own arrangements.
#include "cli/cli.h"
#include <signal.h>
#include <unistd.h>

// A file is replaced, and an upload committed, in one step, so there is nothing to undo. Dying of
// the signal, rather than exiting, lets a calling script stop too.
static void on_interrupt(int number) {
    static const char message[] = "\ndsc: interrupted by Ctrl-C\n";
    // The default comes back only now, or a second Ctrl-C could get ahead of the message.
    if (write(STDERR_FILENO, message, sizeof message - 1) < 0 ||
        signal(number, SIG_DFL) == SIG_ERR || raise(number) != 0)
        _exit(128 + number);
}

bool signals_prepare(void) {
    const struct sigaction reporting = {.sa_handler = on_interrupt};
    struct sigaction inherited;
    // A shell has its background jobs ignore Ctrl-C, and that must stay.
    if (sigaction(SIGINT, NULL, &inherited) != 0 ||
        (inherited.sa_handler != SIG_IGN && sigaction(SIGINT, &reporting, NULL) != 0))
        return false;
    // A closed pipe and a file past its size limit are then failed writes, which are reported.
    return signal(SIGPIPE, SIG_IGN) != SIG_ERR && signal(SIGXFSZ, SIG_IGN) != SIG_ERR;
}
