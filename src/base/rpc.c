// Reads and writes messages that are framed by a Content-Length header.
#include "dsc/base/rpc.h"
#include "dsc/base/text.h"
#include "dsc/characters.h"
#include <stdlib.h>

enum { HEADERS_LIMIT = 4096, MESSAGE_LIMIT = 64 * 1024 * 1024 };

static bool read_length(const char *headers, size_t *length) {
    const char *const header = find_any_case(headers, "Content-Length:");
    const char *const digits = header ? header + strlen("Content-Length:") : "";
    *length = strtoul(digits, NULL, 10);
    return is_digit(digits[strspn(digits, " ")]) && *length <= MESSAGE_LIMIT;
}

// Returns 0 while the blank line has not come, and SIZE_MAX if the headers are of no use.
static size_t read_headers(const Buffer *input, size_t *length) {
    char headers[HEADERS_LIMIT + 1] = {0};
    const uint8_t *const blank =
        input->size ? find_bytes(input->data, MIN(input->size, HEADERS_LIMIT), "\r\n\r\n", 4)
                    : NULL;
    if (!blank)
        return input->size < HEADERS_LIMIT ? 0 : SIZE_MAX;
    const size_t size = (size_t)(blank - input->data) + 4;
    memcpy(headers, input->data, size);
    return read_length(headers, length) ? size : SIZE_MAX;
}

RpcState rpc_drain(Buffer *input, RpcHandler *handle, void *context, Error *error) {
    for (size_t length = 0, start = read_headers(input, &length); start;
         start = read_headers(input, &length)) {
        if (start == SIZE_MAX) {
            error_set(error, STATUS_USAGE,
                      "a message must start with a Content-Length header, of at most %d MiB",
                      MESSAGE_LIMIT >> 20);
            return RPC_MALFORMED;
        }
        if (input->size - start < length)
            break;
        Arena arena = arena_like(input->arena);
        const bool goes_on = handle(
            context,
            (Bytes){(const uint8_t *)arena_copy(&arena, input->data + start, length), length});
        arena_free(&arena);
        input->size -= start + length;
        memmove(input->data, input->data + start + length, input->size);
        if (!goes_on)
            return RPC_ENDED;
    }
    return RPC_GOES_ON;
}

void rpc_add(Buffer *out, Bytes message) {
    buffer_format(out, "Content-Length: %zu\r\n\r\n", message.size);
    buffer_add_bytes(out, message);
}
