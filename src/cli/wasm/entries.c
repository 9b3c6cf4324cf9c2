// The ways into the WebAssembly module: a whole command, and a language server that is handed its
// input, since a page cannot wait for any.
#include "dsc/tools/lsp.h"
#include "os/wasm/host.h"
#include <stdlib.h>

typedef struct {
    jmp_buf exhausted;
    Arena arena;
    Buffer output;
    LanguageServer *server;
} Conversation;

int main(int count, char **words);

WASM_EXPORT(run) int run_command_line(int count, char **words);
// Returns NULL if there is not enough memory.
WASM_EXPORT(conversation_new) Conversation *conversation_new(void);
// Takes one message, with no header. Returns false once the server has ended.
WASM_EXPORT(conversation_send) bool conversation_send(Conversation *, const uint8_t *, size_t);
// Publishes diagnostics if `rests`, and hands over all that the server has said, with headers.
WASM_EXPORT(conversation_collect)
bool conversation_collect(Conversation *, bool rests, Bytes *said);
WASM_EXPORT(conversation_free) void conversation_free(Conversation *conversation);

int run_command_line(int count, char **words) {
    return main(count, words);
}

Conversation *conversation_new(void) {
    Conversation *const conversation = calloc(1, sizeof *conversation);
    if (!conversation)
        return NULL;
    conversation->arena.on_exhausted = &conversation->exhausted;
    conversation->output.arena = &conversation->arena;
    if (setjmp(conversation->exhausted)) {
        conversation_free(conversation);
        return NULL;
    }
    conversation->server = lsp_new(&conversation->arena, &conversation->output);
    return conversation;
}

bool conversation_send(Conversation *conversation, const uint8_t *message, size_t size) {
    if (setjmp(conversation->exhausted))
        return false;
    return lsp_handle(conversation->server, (Bytes){message, size});
}

bool conversation_collect(Conversation *conversation, bool rests, Bytes *said) {
    if (setjmp(conversation->exhausted))
        return false;
    if (rests)
        lsp_rest(conversation->server);
    *said = buffer_bytes(&conversation->output);
    conversation->output.size = 0;
    return true;
}

void conversation_free(Conversation *conversation) {
    if (conversation->server)
        lsp_free(conversation->server);
    arena_free(&conversation->arena);
    free(conversation);
}
