// What the files of the debugger's core share.
#ifndef DSC_TOOLS_DEBUGGER_CORE_H
#define DSC_TOOLS_DEBUGGER_CORE_H

#include "dsc/tools/debugger/debugger.h"

// session.c
bool debugger_request(Debugger *debugger, LinkCommand command, Bytes payload, Error *error);

// points.c
bool points_send(Debugger *debugger, Error *error);
// Returns the breakpoint at the frame's position whose condition holds or cannot be worked out.
const Breakpoint *breakpoint_hit(Debugger *debugger, const Frame *frame);
// Notes the watchpoint's new value, and describes the change in `detail`.
bool watchpoint_update(Debugger *debugger, Watchpoint *watchpoint, Error *error);

// stack.c
bool place_read(Debugger *debugger, const DebugPlace *place, Bytes *bytes, Error *error);
// With `shows_leftovers`, a string's bytes are shown even if only old text follows its end.
bool place_show(Debugger *debugger, const DebugPlace *place, bool shows_leftovers,
                const char **value, Error *error);

// evaluate.c
bool expression_is_sound(Debugger *debugger, const char *text, Error *error);

// virtual_line.c
Stream *virtual_line_new(Arena *arena, Rig *rig);

#endif
