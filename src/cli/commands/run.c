#include "cli/compiling.h"
#include "cli/simulate.h"

static const Flag flags[] = {
    {"--clock", "TIME", "Start the board's clock at this UTC time"},
    {"--trace", "FILE", "Record port changes as a VCD waveform"},
    {NULL, NULL, NULL},
};

const Command run_command = {
    .name = "run",
    .operands = "[PROJECT or BUNDLE]",
    .summary = "Run a project on an emulated board",
    .topic = TOPIC_RUNNING,
    .most_operands = 1,
    .flags = {flags, simulate_flags, compile_flags},
    .run = simulate,
};
