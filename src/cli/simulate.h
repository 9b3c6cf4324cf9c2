// `dsc run --virtual`: a program on the simulated clock.
#ifndef DSC_CLI_SIMULATE_H
#define DSC_CLI_SIMULATE_H

#include "cli/cli.h"

extern const Flag simulate_flags[];

// It also reads --clock and --trace.
bool simulate(Invocation *call);

#endif
