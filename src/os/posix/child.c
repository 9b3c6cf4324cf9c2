// Runs another program, and makes streams of its input, output and messages.
#include "os/posix/descriptors.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHILD_LIMIT = 256, GRACE_MS = 5000, REAP_PAUSE_MS = 2, STATUS_NOT_FOUND = 127 };

// The pipes to a child. The first three become its standard streams, and the last carries the errno
// of an exec that failed.
enum { PIPE_INPUT, PIPE_OUTPUT, PIPE_MESSAGES, PIPE_VERDICT, PIPE_COUNT };

typedef struct {
    Stream stream;
    Stream *pipes[PIPE_COUNT]; // This process's ends.
    _Atomic pid_t id;
    atomic_bool is_taken, was_written_to;
} Process;

// None is ever freed, so a signal handler may use one.
static Process processes[CHILD_LIMIT];

static long read_child(Stream *stream, uint8_t *buffer, size_t size, int timeout_ms) {
    Stream *const output = ((Process *)stream)->pipes[PIPE_OUTPUT];
    const long got = output->read(output, buffer, size, timeout_ms);
    stream->failure = output->failure;
    return got;
}

static long write_child(Stream *stream, Bytes bytes, int timeout_ms) {
    Process *const process = (Process *)stream;
    Stream *const input = process->pipes[PIPE_INPUT];
    process->was_written_to = true;
    const long written = input->write(input, bytes, timeout_ms);
    stream->failure = input->failure;
    return written;
}

static bool ends_in_time(pid_t id, int *status) {
    for (const uint64_t deadline = os_monotonic_us() + (uint64_t)GRACE_MS * 1000;
         os_monotonic_us() < deadline; os_sleep_ms(REAP_PAUSE_MS))
        if (waitpid(id, status, WNOHANG) != 0)
            return true;
    return false;
}

// SIGTERM comes first, so that a program which is asking for a password can restore the terminal.
static Outcome reap(pid_t id) {
    int status = 0;
    if (!ends_in_time(id, &status) && (kill(id, SIGTERM) != 0 || !ends_in_time(id, &status)) &&
        (kill(id, SIGKILL) != 0 || waitpid(id, &status, 0) != id))
        return outcome_of(false);
    if (WIFSIGNALED(status))
        return (Outcome){CAUSE_OTHER, strsignal(WTERMSIG(status))};
    if (WEXITSTATUS(status) == STATUS_NOT_FOUND)
        return outcome_of_errno(ENOENT);
    return WEXITSTATUS(status) ? (Outcome){CAUSE_OTHER, "It failed"} : (Outcome){0};
}

static Outcome close_child(Stream *stream) {
    Process *const process = (Process *)stream;
    Outcome outcome = {0};
    for (size_t i = 0; i < PIPE_COUNT; i++) {
        if (process->pipes[i])
            process->pipes[i]->close(process->pipes[i]);
        if (i == PIPE_INPUT && process->id > 0)
            outcome = reap(atomic_exchange(&process->id, 0));
    }
    process->is_taken = false;
    return outcome;
}

void children_abandon(void) {
    for (const Process *process = processes; process < processes + CHILD_LIMIT; process++) {
        const pid_t id = process->id;
        if (id > 0 && !process->was_written_to)
            kill(id, SIGTERM);
    }
}

static Process *take_process(void) {
    for (Process *process = processes; process < processes + CHILD_LIMIT; process++) {
        if (atomic_exchange(&process->is_taken, true))
            continue;
        process->stream = (Stream){read_child, write_child, close_child, {0}};
        memset((void *)process->pipes, 0, sizeof process->pipes);
        process->was_written_to = false;
        return process;
    }
    return NULL;
}

// Neither side may be held up by the other's not reading: this process by the child's input, or the
// child by its messages.
static Outcome make_pipe(Process *process, size_t which, int *far_end) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return outcome_of(false);
    const bool is_input = which == PIPE_INPUT;
    *far_end = ends[!is_input];
    const Outcome outcome = descriptor_stream(ends[is_input], &process->pipes[which]);
    if (outcome.cause || !(is_input || which == PIPE_MESSAGES))
        return outcome;
    return outcome_of(fcntl(ends[1], F_SETFL, O_NONBLOCK) == 0);
}

// Ctrl-C goes to every process of the terminal's job, but what it means is for this one to decide.
static _Noreturn void become(const char *const *arguments, const int *far_ends) {
    sigset_t none;
    bool is_ready = signal(SIGINT, SIG_IGN) != SIG_ERR && signal(SIGPIPE, SIG_DFL) != SIG_ERR &&
                    sigemptyset(&none) == 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0;
    for (int i = PIPE_INPUT; i <= PIPE_MESSAGES; i++)
        is_ready = is_ready && dup2(far_ends[i], i) == i && fcntl(i, F_SETFD, 0) == 0;
    if (is_ready)
        execvp(arguments[0], (char *const *)arguments);
    const uint8_t cause = (uint8_t)errno;
    descriptor_write(far_ends[PIPE_VERDICT], (Bytes){&cause, 1});
    _exit(STATUS_NOT_FOUND);
}

static Outcome spawn(Process *process, const char *const *arguments) {
    int far_ends[PIPE_COUNT] = {-1, -1, -1, -1};
    Outcome outcome = {0};
    for (size_t i = 0; i < PIPE_COUNT && !outcome.cause; i++)
        outcome = make_pipe(process, i, &far_ends[i]);
    if (!outcome.cause) {
        const pid_t id = fork();
        if (id == 0)
            become(arguments, far_ends);
        outcome = outcome_of(id > 0);
        process->id = MAX(id, 0);
    }
    for (size_t i = 0; i < PIPE_COUNT; i++)
        if (far_ends[i] >= 0)
            close(far_ends[i]);
    return outcome;
}

static Outcome await_exec(Stream *verdict) {
    uint8_t cause = 0;
    long got = 0;
    while (!got)
        got = verdict->read(verdict, &cause, 1, WAIT_FOREVER);
    return got > 0 ? outcome_of_errno(cause) : verdict->failure;
}

Outcome os_child_start(const char *const *arguments, Child *child) {
    Process *const process = take_process();
    if (!process)
        return outcome_of_errno(EMFILE);
    Outcome outcome = spawn(process, arguments);
    if (!outcome.cause)
        outcome = await_exec(process->pipes[PIPE_VERDICT]);
    if (outcome.cause)
        close_child(&process->stream);
    else
        *child = (Child){&process->stream, process->pipes[PIPE_MESSAGES]};
    return outcome;
}
