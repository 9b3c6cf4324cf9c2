// The commands of `dsc debug`.
#ifndef DSC_TOOLS_DEBUGGER_PROMPT_H
#define DSC_TOOLS_DEBUGGER_PROMPT_H

#include "dsc/tools/debugger/debugger.h"

typedef struct {
    Debugger *debugger;
    uint32_t thread, depth; // The selected frame.
    Buffer out;             // For the caller to print and empty.
    bool wants_quit;
} Prompt;

// A command that lets the program run returns at once, with the debugger no longer halted.
bool prompt_execute(Prompt *prompt, const char *line, Error *error);
// Says why and where the program has halted, and selects that frame.
bool prompt_report_halt(Prompt *prompt, Error *error);

#endif
