// The framing that the language server and the debug adapter share: headers, a blank line, and
// Content-Length bytes of JSON.
#ifndef DSC_RPC_H
#define DSC_RPC_H

#include "dsc/buffer.h"
#include "dsc/error.h"

typedef enum { RPC_GOES_ON, RPC_ENDED, RPC_MALFORMED } RpcState;

// A zero byte follows the message. Returning false ends the conversation.
typedef bool RpcHandler(void *context, Bytes message);

// Takes each whole message out of `input`, and has it handled.
RpcState rpc_drain(Buffer *input, RpcHandler *handle, void *context, Error *error);
void rpc_add(Buffer *out, Bytes message);
// Adds what arrives within `timeout_ms`, which may be -1. Returns false at the end of the input.
bool buffer_read(Buffer *input, int descriptor, int timeout_ms);

#endif
