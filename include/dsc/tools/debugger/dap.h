// The Debug Adapter Protocol, on top of the debugger's core. It does no I/O of its own.
#ifndef DSC_TOOLS_DEBUGGER_DAP_H
#define DSC_TOOLS_DEBUGGER_DAP_H

#include "dsc/tools/debugger/debugger.h"

typedef enum { HANDLE_FRAME, HANDLE_GLOBALS, HANDLE_PORTS, HANDLE_ARRAY } HandleKind;

// What a number given to the editor stands for, until the program next runs. A frame's handle
// also stands for its locals.
typedef struct {
    HandleKind kind;
    Frame frame;
    DebugPlace array;
} Handle;

typedef struct {
    Arena *arena;
    Debugger debugger;
    Buffer out; // Framed messages, for the caller to send and empty.
    VECTOR(Handle) handles;
    uint32_t sequence;
    bool is_open, is_configured, stops_on_entry, was_halted, lines_start_at_zero;
    bool columns_start_at_zero;
    bool never_stops; // It was launched with `noDebug`.
    bool is_over;
} Adapter;

Adapter *adapter_new(Arena *arena);
void adapter_handle(Adapter *adapter, Bytes message);
// Lets the program run, and reports what it did. Returns the ms until the next call, or -1.
int adapter_poll(Adapter *adapter);
void adapter_close(Adapter *adapter);

#endif
