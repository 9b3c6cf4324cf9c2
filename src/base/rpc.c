#include "dsc/rpc.h"
#include "dsc/characters.h"
#include "dsc/files.h"
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum { HEADERS_LIMIT = 4096, MESSAGE_LIMIT = 4 * FILE_SIZE_LIMIT, READ_SIZE = 64 * 1024 };

static bool read_length(const char *headers, size_t *length) {
    const char *const header = strcasestr(headers, "Content-Length:");
    const char *const digits = header ? header + strlen("Content-Length:") : "";
    *length = strtoul(digits, NULL, 10);
    return is_digit(digits[strspn(digits, " ")]) && *length <= MESSAGE_LIMIT;
}

RpcResult rpc_take(Buffer *input, Arena *arena, Bytes *message, Error *error) {
    char headers[HEADERS_LIMIT + 1] = {0};
    const uint8_t *const blank =
        input->size ? memmem(input->data, MIN(input->size, HEADERS_LIMIT), "\r\n\r\n", 4) : NULL;
    const size_t start = blank ? (size_t)(blank - input->data) + 4 : 0;
    size_t length = 0;
    if (!blank && input->size < HEADERS_LIMIT)
        return RPC_INCOMPLETE;
    memcpy(headers, input->data, start);
    if (!read_length(headers, &length)) {
        error_set(error, STATUS_USAGE,
                  "a message must start with a Content-Length header, of at most %d MiB",
                  MESSAGE_LIMIT >> 20);
        return RPC_MALFORMED;
    }
    if (input->size - start < length)
        return RPC_INCOMPLETE;
    *message = (Bytes){(const uint8_t *)arena_copy(arena, input->data + start, length), length};
    input->size -= start + length;
    memmove(input->data, input->data + start + length, input->size);
    return RPC_MESSAGE;
}

void rpc_add(Buffer *out, Bytes message) {
    buffer_format(out, "Content-Length: %zu\r\n\r\n", message.size);
    buffer_add_bytes(out, message);
}

bool buffer_read(Buffer *input, int descriptor, int timeout_ms) {
    if (poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, timeout_ms) <= 0)
        return true;
    const ssize_t got = read(descriptor, buffer_extend(input, READ_SIZE), READ_SIZE);
    input->size -= READ_SIZE - (size_t)MAX(got, 0);
    return got > 0 || (got < 0 && (errno == EINTR || errno == EAGAIN));
}
