// `dsc lsp`: carries an editor's messages to the language server, and its answers back.
#include "dsc/tools/lsp.h"
#include "cli/cli.h"
#include "dsc/base/rpc.h"

static bool handle(void *server, Bytes message) {
    return lsp_handle(server, message);
}

static bool serve(Invocation *call, LanguageServer *server, Buffer *out) {
    Buffer input = {.arena = call->arena};
    for (RpcState state = RPC_GOES_ON;
         state == RPC_GOES_ON && stream_read_more(os_standard_stream(STANDARD_INPUT), &input, -1);
         out->size = 0) {
        state = rpc_drain(&input, handle, server, &call->error);
        if (state == RPC_GOES_ON && !input.size)
            lsp_rest(server);
        if (state == RPC_MALFORMED || !print_result(call, out))
            return false;
    }
    return lsp_was_shut_down(server) || fail_quietly(call, STATUS_PROJECT);
}

static bool lsp(Invocation *call) {
    Buffer out = {.arena = call->arena};
    LanguageServer *const server = lsp_new(call->arena, &out);
    const bool served = serve(call, server, &out);
    lsp_free(server);
    return served;
}

static const Flag flags[] = {
    {"--stdio", NULL, "The only way that it talks; some editors pass this"},
    {NULL, NULL, NULL},
};

const Command lsp_command = {
    .name = "lsp",
    .operands = "",
    .summary = "Be an editor's language server, on standard input and output",
    .topic = TOPIC_EDITOR,
    .flags = {flags},
    .run = lsp,
};
