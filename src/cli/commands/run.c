// `dsc run`: runs a project on the emulator, or on a virtual board.
#include "cli/compiling.h"
#include "cli/emulating.h"
#include "cli/simulating.h"
#include "cli/uploading.h"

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
           refuse_flags(call, upload_flags, needs_emulator) && run_simulated(call);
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
