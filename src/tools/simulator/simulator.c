// Runs a bundle on a virtual board, across its restarts, and records a trace of its ports.
#include "dsc/tools/simulator.h"

#include "dsc/base/trace.h"
#include "dsc/calendar.h"
#include "dsc/os/console.h"
#include "dsc/symbols/faults.h"

enum { TRACE_CHUNK = 64 * 1024, RESTART_US = 1000 };

typedef struct {
    Arena *arena;
    const DebugInfo *debug;
    VirtualBoard *board;
    uint64_t earlier_boots_us;
    bool has_faulted;
    Stream *trace_file;
    Outcome trace_outcome; // Of the first write that failed.
    Buffer trace;
} Simulation;

static Simulation *simulation_of(void *context) {
    return ((VirtualBoard *)context)->user;
}

static void show_console(void *context, Bytes text) {
    (void)context;
    print_safely(STANDARD_ERROR, text);
}

static void show_fault(void *context, Fault fault) {
    Simulation *const simulation = simulation_of(context);
    simulation->has_faulted = true;
    say("%s", fault_description(simulation->arena, simulation->debug, fault));
}

static void flush_trace(Simulation *simulation) {
    if (!simulation->trace_outcome.cause)
        simulation->trace_outcome =
            stream_write_all(simulation->trace_file, buffer_bytes(&simulation->trace));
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

static bool open_trace(Simulation *simulation, const char *path, Error *error) {
    if (!file_check_written(path, os_file_create(path, &simulation->trace_file), error))
        return false;
    trace_write_header(simulation->board->board, &simulation->trace);
    simulation->board->hal.port_changed = trace_port;
    return true;
}

static bool close_trace(Simulation *simulation, const char *path, Error *error) {
    flush_trace(simulation);
    const Outcome closed = simulation->trace_file->close(simulation->trace_file);
    return file_check_written(path, simulation->trace_outcome, error) &&
           file_check_written(path, closed, error);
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

static bool run_until(Simulation *simulation, int64_t start_utc_us, uint64_t end, Error *error) {
    Machine *const machine = &simulation->board->machine;
    const char *fault = virtual_boot(simulation->board);
    machine->boot_utc_us = start_utc_us;
    while (!fault && simulation->earlier_boots_us < end) {
        machine_run(machine, end == NEVER ? NEVER : end - simulation->earlier_boots_us);
        if (!machine->wants_restart)
            break;
        fault = restart(simulation);
    }
    return !fault || FAIL(error, STATUS_PROJECT, "the program cannot run: %s", fault);
}

bool simulate(Arena *arena, const Bundle *bundle, const SimulationOptions *options,
              SimulationResult *result, Error *error) {
    const char *const trace_path = options->trace_path;
    // What falls due at the very end still runs.
    const uint64_t end = options->duration_us == NEVER ? NEVER : options->duration_us + US_PER_MS;
    Simulation *const simulation = NEW(arena, Simulation);
    *simulation = (Simulation){.arena = arena,
                               .debug = &bundle->debug,
                               .board = virtual_new(arena, bundle->board, bundle->program, 0),
                               .trace.arena = arena};
    simulation->board->user = simulation;
    simulation->board->hal.console = show_console;
    simulation->board->hal.fault = show_fault;
    if (trace_path && !open_trace(simulation, trace_path, error))
        return false;
    const bool ran = run_until(simulation, options->start_utc_us, end, error);
    *result = (SimulationResult){simulation->board, simulation->has_faulted};
    return (!trace_path || close_trace(simulation, trace_path, error)) && ran;
}
