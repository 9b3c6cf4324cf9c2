// The framing that the language server and the debug adapter share: headers, a blank line, and
// Content-Length bytes of JSON.
#ifndef DSC_RPC_H
#define DSC_RPC_H

#include "dsc/buffer.h"
#include "dsc/error.h"

typedef enum { RPC_MESSAGE, RPC_INCOMPLETE, RPC_MALFORMED } RpcResult;

// Moves the first whole message from `input` into `arena`, with a zero byte after it.
RpcResult rpc_take(Buffer *input, Arena *arena, Bytes *message, Error *error);
void rpc_add(Buffer *out, Bytes message);
// Adds what arrives within `timeout_ms`, which may be -1. Returns false at the end of the input.
bool buffer_read(Buffer *input, int descriptor, int timeout_ms);

#endif
