// `dsc dap`: carries an editor's messages to the debug adapter, and its answers back.
#include "dsc/tools/debugger/dap.h"
#include "cli/cli.h"
#include "dsc/base/rpc.h"

static bool handle(void *adapter, Bytes message) {
    adapter_handle(adapter, message);
    return !((const Adapter *)adapter)->is_over;
}

static bool serve(Invocation *call, Adapter *adapter) {
    Buffer input = {.arena = call->arena};
    for (int wait_ms = -1;
         !adapter->is_over && stream_read_more(os_standard_stream(STANDARD_INPUT), &input, wait_ms);
         adapter->out.size = 0) {
        if (rpc_drain(&input, handle, adapter, &call->error) == RPC_MALFORMED)
            return false;
        wait_ms = adapter_poll(adapter);
        if (!print_result(call, &adapter->out))
            return false;
    }
    return true;
}

static bool dap(Invocation *call) {
    Adapter *const adapter = adapter_new(call->arena);
    const bool served = serve(call, adapter);
    adapter_close(adapter);
    return served;
}

const Command dap_command = {
    .name = "dap",
    .operands = "",
    .summary = "Be an editor's debug adapter, on standard input and output",
    .topic = TOPIC_EDITOR,
    .run = dap,
};
