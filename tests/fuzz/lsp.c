// The language server's framing, and then each line as a message.
#include "dsc/tools/lsp.h"
#include "dsc/base/rpc.h"
#include "support/fuzz.h"

static bool handle(void *server, Bytes message) {
    return lsp_handle(server, message);
}

void fuzz_one(Arena *arena, Bytes input) {
    Buffer out = {.arena = arena};
    Buffer framed = {.arena = arena};
    LanguageServer *const server = lsp_new(arena, &out);
    lsp_handle(server, bytes_of("{\"id\":0,\"method\":\"initialize\"}"));
    buffer_add_bytes(&framed, input);
    rpc_drain(&framed, handle, server, &(Error){0});
    for (; input.size; lsp_rest(server)) {
        const Bytes line = fuzz_line(arena, &input);
        // Files are opened only in a folder that does not exist.
        const char *const uri = strstr((const char *)line.data, "file:");
        if (!fuzz_could_stray(line) &&
            (!uri || bytes_start_with(bytes_of(uri), "file:///absent/a/b/c/d/")))
            lsp_handle(server, line);
    }
    lsp_free(server);
}
