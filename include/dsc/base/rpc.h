// The framing that the language server and the debug adapter share: headers, a blank line, and
// Content-Length bytes of JSON.
#ifndef DSC_BASE_RPC_H
#define DSC_BASE_RPC_H

#include "dsc/base/buffer.h"
#include "dsc/base/error.h"

typedef enum { RPC_GOES_ON, RPC_ENDED, RPC_MALFORMED } RpcState;

// A zero byte follows the message. Returning false ends the conversation.
typedef bool RpcHandler(void *context, Bytes message);

// Takes each complete message out of `input`, and passes it to `handle`.
RpcState rpc_drain(Buffer *input, RpcHandler *handle, void *context, Error *error);
void rpc_add(Buffer *out, Bytes message);

#endif
