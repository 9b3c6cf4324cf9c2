// Turns the flags of `dsc run --virtual` into a simulation, and prints its result.
#include "cli/simulating.h"
#include "cli/compiling.h"
#include "cli/emulating.h"
#include "dsc/base/times.h"
#include "dsc/tools/simulator.h"

const Flag simulate_flags[] = {
    {"--virtual", NULL, "Run on a simulated clock, at full speed, with no sockets"},
    {"--for", "DURATION", "With --virtual: stop after this long, such as 2500ms or 1h30m"},
    {"--dump", NULL, "With --virtual: print every global and port at the end, as JSON"},
    {NULL, NULL, NULL},
};

static bool read_options(Invocation *call, SimulationOptions *options) {
    const char *const duration = flag_value(call, "--for");
    *options = (SimulationOptions){VIRTUAL_START_UTC_US, NEVER, flag_value(call, "--trace")};
    if (duration && !parse_duration(duration, &options->duration_us))
        return FAIL(&call->error, STATUS_USAGE,
                    "--for takes a duration with its unit, such as 2500ms or 1h30m, not \"%s\"",
                    duration);
    return clock_from_flag(call, &options->start_utc_us) && check_trace_flag(call);
}

static bool dump(Invocation *call, VirtualBoard *board, const DebugInfo *info) {
    Buffer json = {.arena = call->arena};
    machine_write_globals(&board->machine, info, &json);
    buffer_add_byte(&json, '\n');
    return print_result(call, &json);
}

bool run_simulated(Invocation *call) {
    const char *folder = NULL;
    SimulationOptions options;
    SimulationResult result;
    Bundle bundle;
    return read_options(call, &options) && obtain_bundle(call, NULL, &bundle, &folder) &&
           simulate(call->arena, &bundle, &options, &result, &call->error) &&
           (!flag_given(call, "--dump") || dump(call, result.board, &bundle.debug)) &&
           (!result.has_faulted || fail_quietly(call, STATUS_PROJECT));
}
