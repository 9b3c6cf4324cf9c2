// The flags that `dsc emu` and `dsc run` share.
#ifndef DSC_CLI_EMULATING_H
#define DSC_CLI_EMULATING_H

#include "cli/cli.h"
#include "dsc/emulator/emulator.h"

// The second list holds those that also apply on the simulated clock.
extern const Flag emulator_flags[], clock_flags[];

// Leaves `*utc_us` as it is if --clock was not given.
bool clock_from_flag(Invocation *call, int64_t *utc_us);
bool check_trace_flag(Invocation *call);
bool emulator_options_from_flags(Invocation *call, EmulatorOptions *options);

// running.c
bool run_emulated(Invocation *call);

#endif
