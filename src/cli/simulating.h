// The flags and the body of `dsc run --virtual`.
#ifndef DSC_CLI_SIMULATING_H
#define DSC_CLI_SIMULATING_H

#include "cli/cli.h"

extern const Flag simulate_flags[];

bool run_simulated(Invocation *call);

#endif
