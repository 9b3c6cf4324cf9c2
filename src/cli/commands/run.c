// The emulator runs in a child process, while this one uploads to it and watches the project.
#include "cli/compiling.h"
#include "cli/emulating.h"
#include "cli/simulate.h"
#include "cli/uploading.h"
#include "cli/watch.h"
#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WATCH_MS = 200 };

static bool send_bundle(Invocation *call, const Emulator *emulator, const Bundle *bundle,
                        const char *folder) {
    Connection connection;
    if (!connection_open(&connection, call->arena, emulator->port, &call->error))
        return false;
    call->error = upload_as_asked(call, &connection, bundle, folder, false).error;
    connection_close(&connection);
    return call->error.status == STATUS_OK;
}

// After a failure the board keeps what it has, and the next change is tried afresh.
static void reload(const Invocation *original, const Emulator *emulator) {
    Arena arena = arena_like(original->arena);
    Invocation call = *original;
    Bundle bundle;
    const char *folder = NULL;
    call.arena = &arena;
    if (!obtain_bundle(&call, emulator->board, &bundle, &folder) ||
        !send_bundle(&call, emulator, &bundle, folder))
        say("%s%sthe board keeps the program that it had", call.error.message,
            *call.error.message ? "; " : "");
    arena_free(&arena);
}

static void attend(const Invocation *call, const Emulator *emulator, pid_t board,
                   uint32_t fingerprint) {
    const bool watches = flag_given(call, "--watch");
    for (;;) {
        const int arrived = emulator_await_signal(emulator, watches ? WATCH_MS : -1);
        siginfo_t ended = {0};
        if (arrived &&
            (arrived != SIGCHLD ||
             waitid(P_PID, (id_t)board, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid))
            return;
        const uint32_t latest =
            watches ? project_fingerprint(call->arena, operand(call, 0)) : fingerprint;
        if (latest != fingerprint)
            reload(call, emulator);
        fingerprint = latest;
    }
}

static _Noreturn void become_board(Emulator *emulator, pid_t parent) {
    Error error;
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(STATUS_BOARD);
    const bool ran = emulator_run(emulator, &error);
    if (!ran)
        say("error: %s", error.message);
    _exit(ran ? STATUS_OK : STATUS_BOARD);
}

static bool run_on(Invocation *call, Emulator *emulator, const Bundle *bundle, const char *folder,
                   uint32_t fingerprint) {
    const pid_t parent = getpid();
    const pid_t board = fork();
    int status = 0;
    if (board == 0)
        become_board(emulator, parent);
    if (board < 0)
        return FAIL(&call->error, STATUS_BOARD, "cannot start the emulator: %s", strerror(errno));
    const bool sent = send_bundle(call, emulator, bundle, folder);
    if (sent)
        attend(call, emulator, board, fingerprint);
    const bool stopped =
        kill(board, SIGTERM) == 0 && waitpid(board, &status, 0) == board && status == 0;
    return sent && (stopped || fail_quietly(call, STATUS_BOARD));
}

static bool run_emulated(Invocation *call) {
    const uint32_t fingerprint = project_fingerprint(call->arena, operand(call, 0));
    const char *folder = NULL;
    EmulatorOptions options;
    Emulator emulator;
    Bundle bundle;
    if (!emulator_options_from_flags(call, &options) ||
        !obtain_bundle(call, NULL, &bundle, &folder))
        return false;
    options.board = bundle.board;
    // The program that the state folder holds is out of date, and must not switch anything first.
    options.holds_reset = true;
    if (!options.state)
        options.state =
            arena_format(call->arena, "%s/%s-%s.state", folder, bundle.name, bundle.board->name);
    if (options.ports[SERVICE_PANEL] == NO_PORT && isatty(STDERR_FILENO))
        options.ports[SERVICE_PANEL] = 0;
    PUSH(call->arena, options.arguments, "console=1");
    const bool ran = emulator_open(&emulator, call->arena, &options, &call->error) &&
                     run_on(call, &emulator, &bundle, folder, fingerprint);
    emulator_close(&emulator);
    return ran;
}

static bool refuse_flags(Invocation *call, const Flag *list, const char *reason) {
    for (; list->name; list++)
        if (flag_given(call, list->name))
            return FAIL(&call->error, STATUS_USAGE, "%s %s", list->name, reason);
    return true;
}

static const Flag flags[] = {
    {"--watch", NULL, "Build and upload again whenever the project changes"},
    {NULL, NULL, NULL},
};

static bool run(Invocation *call) {
    static const char needs_emulator[] = "needs the emulator, so it does not go with --virtual";
    if (!flag_given(call, "--virtual"))
        return refuse_flags(call, simulate_flags, "needs --virtual") && run_emulated(call);
    return refuse_flags(call, flags, needs_emulator) &&
           refuse_flags(call, emulator_flags, needs_emulator) &&
           refuse_flags(call, upload_flags, needs_emulator) && simulate(call);
}

const Command run_command = {
    .name = "run",
    .operands = "[PROJECT or BUNDLE]",
    .summary = "Run a project on an emulated board",
    .topic = TOPIC_RUNNING,
    .most_operands = 1,
    .flags = {flags, simulate_flags, clock_flags, emulator_flags, upload_flags, compile_flags},
    .run = run,
};
