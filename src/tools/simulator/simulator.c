#include "cli/simulate.h"
#include "cli/compiling.h"
#include "cli/emulating.h"
#include "dsc/calendar.h"
#include "dsc/virtual.h"
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { TRACE_CHUNK = 64 * 1024, RESTART_US = 1000 };

const Flag simulate_flags[] = {
    {"--virtual", NULL, "Run on a simulated clock, at full speed, with no sockets"},
    {"--for", "DURATION", "With --virtual: stop after this long, such as 2500ms or 1h30m"},
    {"--dump", NULL, "With --virtual: print every global and port at the end, as JSON"},
    {NULL, NULL, NULL},
};

typedef struct {
    Invocation *call;
    const DebugInfo *debug;
    VirtualBoard *board;
    uint64_t earlier_boots_us;
    bool has_faulted;
    int trace_file, trace_errno;
    Buffer trace;
} Simulation;

static Simulation *simulation_of(void *context) {
    return ((VirtualBoard *)context)->user;
}

static void show_console(void *context, Bytes text) {
    (void)context;
    print_safely(STDERR_FILENO, text);
}

static void show_fault(void *context, Fault fault) {
    Simulation *const simulation = simulation_of(context);
    simulation->has_faulted = true;
    say("%s", fault_description(simulation->call->arena, simulation->debug, fault));
}

static void flush_trace(Simulation *simulation) {
    if (!descriptor_write(simulation->trace_file, buffer_bytes(&simulation->trace)))
        simulation->trace_errno = errno;
    simulation->trace.size = 0;
}

static void trace_port(void *context, uint32_t port, bool output, bool level) {
    (void)output;
    Simulation *const simulation = simulation_of(context);
    trace_write_change(simulation->earlier_boots_us + simulation->board->machine.now, port, level,
                       &simulation->trace);
    if (simulation->trace.size >= TRACE_CHUNK)
        flush_trace(simulation);
}

static bool open_trace(Simulation *simulation, const char *path) {
    simulation->trace_file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (simulation->trace_file < 0)
        return FAIL(&simulation->call->error, STATUS_PROJECT, "cannot write %s: %s", path,
                    strerror(errno));
    trace_write_header(simulation->board->board, &simulation->trace);
    simulation->board->hal.port_changed = trace_port;
    return true;
}

static bool close_trace(Simulation *simulation, const char *path) {
    flush_trace(simulation);
    if (close(simulation->trace_file) != 0)
        simulation->trace_errno = errno;
    return !simulation->trace_errno ||
           FAIL(&simulation->call->error, STATUS_PROJECT, "cannot write %s: %s", path,
                strerror(simulation->trace_errno));
}

// A restart takes time, so that a program which does nothing else still reaches its end.
static const char *restart(Simulation *simulation) {
    Machine *const machine = &simulation->board->machine;
    for (uint32_t port = 1; port <= PORT_LAST; port++)
        machine_write_port(machine, port, 0);
    machine->now += RESTART_US;
    simulation->earlier_boots_us += machine->now;
    return virtual_boot(simulation->board);
}

static bool run_until(Simulation *simulation, int64_t start_utc_us, uint64_t end) {
    Machine *const machine = &simulation->board->machine;
    const char *fault = virtual_boot(simulation->board);
    machine->boot_utc_us = start_utc_us;
    while (!fault && simulation->earlier_boots_us < end) {
        machine_run(machine, end == NEVER ? NEVER : end - simulation->earlier_boots_us);
        if (!machine->wants_restart)
            break;
        fault = restart(simulation);
    }
    return !fault ||
           FAIL(&simulation->call->error, STATUS_PROJECT, "the program cannot run: %s", fault);
}

static bool read_times(Invocation *call, int64_t *start_utc_us, uint64_t *end) {

    const char *const duration = flag_value(call, "--for");

    if (duration && !parse_duration(duration, end))
        return FAIL(&call->error, STATUS_USAGE,
                    "--for takes a duration with its unit, such as 2500ms or 1h30m, not \"%s\"",
                    duration);
    // What falls due at the very end still runs.
    if (duration)
        *end += US_PER_MS;
    return clock_from_flag(call, start_utc_us);
}

static bool dump(const Simulation *simulation) {
    Buffer json = {.arena = simulation->call->arena};
    machine_write_globals(&simulation->board->machine, simulation->debug, &json);
    buffer_add_byte(&json, '\n');
    return print_result(simulation->call, &json);
}

bool simulate(Invocation *call) {
    const char *const trace_path = flag_value(call, "--trace");
    const char *folder = NULL;
    int64_t start_utc_us = VIRTUAL_START_UTC_US;
    uint64_t end = NEVER;
    Bundle bundle;
    if (!read_times(call, &start_utc_us, &end) || !obtain_bundle(call, NULL, &bundle, &folder))
        return false;
    Simulation simulation = {.call = call,
                             .debug = &bundle.debug,
                             .board = virtual_new(call->arena, bundle.board, bundle.program, 0),
                             .trace.arena = call->arena};
    simulation.board->user = &simulation;
    simulation.board->hal.console = show_console;
    simulation.board->hal.fault = show_fault;
    if (trace_path && !open_trace(&simulation, trace_path))
        return false;
    const bool ran = run_until(&simulation, start_utc_us, end);
    if ((trace_path && !close_trace(&simulation, trace_path)) || !ran)
        return false;
    return (!flag_given(call, "--dump") || dump(&simulation)) &&
           (!simulation.has_faulted || fail_quietly(call, STATUS_PROJECT));
}
