// What Ctrl-C and other requests to stop do to a command. The emulator makes its own arrangements.
#include "os/posix/descriptors.h"
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static void (*_Atomic say_last_words)(void);
static atomic_bool is_putting_off, had_ctrl_c;
static atomic_int waiting_signal;

// Dying of the signal, rather than exiting, lets a calling script stop too.
static void on_fatal_signal(int number) {
    static const char message[] = "\ndsc: interrupted by Ctrl-C\n";
    if (is_putting_off && atomic_exchange(&waiting_signal, number) == 0)
        return;
    say_last_words();
    children_abandon();
    // The default comes back only now, or a second Ctrl-C could get ahead of the message.
    if ((number == SIGINT && write(STDERR_FILENO, message, sizeof message - 1) < 0) ||
        signal(number, SIG_DFL) == SIG_ERR || raise(number) != 0)
        _exit(128 + number);
}

// A shell has its background jobs ignore Ctrl-C, as nohup does a hang-up, and that must stay.
static bool catch_unless_ignored(int number) {
    const struct sigaction catching = {.sa_handler = on_fatal_signal};
    struct sigaction inherited;
    return sigaction(number, NULL, &inherited) == 0 &&
           (inherited.sa_handler == SIG_IGN || sigaction(number, &catching, NULL) == 0);
}

bool os_on_stop(void (*last_words)(void)) {
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    say_last_words = last_words;
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        if (!catch_unless_ignored(fatal[i]))
            return false;
    // A closed pipe and a file past its size limit are then failed writes, which are reported.
    return signal(SIGPIPE, SIG_IGN) != SIG_ERR && signal(SIGXFSZ, SIG_IGN) != SIG_ERR;
}

void os_put_off_stop(bool puts_off) {
    is_putting_off = puts_off;
    const int number = puts_off ? 0 : atomic_exchange(&waiting_signal, 0);
    if (number && raise(number) != 0)
        _exit(128 + number);
}

static void on_ctrl_c(int number) {
    (void)number;
    had_ctrl_c = true;
}

Outcome os_catch_ctrl_c(void) {
    return outcome_of(sigaction(SIGINT, &(struct sigaction){.sa_handler = on_ctrl_c}, NULL) == 0);
}

bool os_take_ctrl_c(void) {
    return atomic_exchange(&had_ctrl_c, false);
}
