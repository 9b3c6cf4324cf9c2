// Describes a program's faults and the states of its threads in words.
#ifndef DSC_SYMBOLS_FAULTS_H
#define DSC_SYMBOLS_FAULTS_H

#include "dsc/hal.h"
#include "dsc/symbols/symbols.h"

const char *fault_text(FaultKind kind);
// Says what happened, in which thread and at which line.
const char *fault_description(Arena *arena, const DebugInfo *info, Fault fault);
const char *thread_state_text(unsigned state);

#endif
