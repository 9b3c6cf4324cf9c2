// The Language Server Protocol. The server touches only a project's files; its caller carries the
// messages.
#ifndef DSC_TOOLS_LSP_H
#define DSC_TOOLS_LSP_H

#include "dsc/base/buffer.h"

typedef struct LanguageServer LanguageServer;

// The server adds framed messages to `out`, for the caller to send and empty.
LanguageServer *lsp_new(Arena *arena, Buffer *out);
void lsp_free(LanguageServer *server);
// Returns false once the editor has said to exit.
bool lsp_handle(LanguageServer *server, Bytes message);
// Publishes diagnostics. Call it when no message is waiting, so that a burst of edits costs one
// check.
void lsp_rest(LanguageServer *server);
bool lsp_was_shut_down(const LanguageServer *server);

#endif
