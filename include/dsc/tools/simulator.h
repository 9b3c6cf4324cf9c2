// Runs a bundle on a virtual board, with a simulated clock and no world outside.
#ifndef DSC_TOOLS_SIMULATOR_H
#define DSC_TOOLS_SIMULATOR_H

#include "dsc/ports/virtual.h"
#include "dsc/project/bundle.h"

typedef struct {
    int64_t start_utc_us;
    uint64_t duration_us;   // NEVER runs until nothing more can happen.
    const char *trace_path; // For a VCD waveform of the ports, or NULL.
} SimulationOptions;

typedef struct {
    VirtualBoard *board; // As the run left it.
    bool has_faulted;
} SimulationResult;

// The program's console and faults go to standard error.
bool simulate(Arena *arena, const Bundle *bundle, const SimulationOptions *options,
              SimulationResult *result, Error *error);

#endif
