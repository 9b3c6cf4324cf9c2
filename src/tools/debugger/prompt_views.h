// The commands of the prompt that only show things.
#ifndef DSC_TOOLS_DEBUGGER_PROMPT_VIEWS_H
#define DSC_TOOLS_DEBUGGER_PROMPT_VIEWS_H

#include "dsc/tools/debugger/prompt.h"

typedef bool PromptCommand(Prompt *prompt, const char *argument, Error *error);

bool selected_frame(Prompt *prompt, Frame *frame, Error *error);
PromptCommand show_backtrace, show_threads, show_frame, show_source, show_locals, show_globals,
    show_ports, show_points;

#endif
