// The handlers of the debug adapter's requests, and what they are given.
#ifndef DSC_TOOLS_DEBUGGER_DAP_PARTS_H
#define DSC_TOOLS_DEBUGGER_DAP_PARTS_H

#include "dsc/os/json.h"
#include "dsc/tools/debugger/dap.h"

typedef struct {
    Adapter *adapter;
    Debugger *debugger;
    const Json *arguments;
    Buffer body; // The members of the response's body.
    Error error;
} DapRequest;

typedef bool DapHandler(DapRequest *request);

// dap_inspect.c
DapHandler dap_threads, dap_stack_trace, dap_scopes, dap_variables, dap_evaluate, dap_set_variable,
    dap_watch_info;

// dap_points.c
DapHandler dap_set_breakpoints, dap_set_watchpoints;

#endif
