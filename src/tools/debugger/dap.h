// The requests of the Debug Adapter Protocol.
#ifndef DSC_DEBUGGER_DAP_H
#define DSC_DEBUGGER_DAP_H

#include "dsc/dap.h"
#include "dsc/json.h"

typedef struct {
    Adapter *adapter;
    Debugger *debugger;
    const cJSON *arguments;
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
