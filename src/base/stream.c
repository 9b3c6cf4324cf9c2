// Writes all of some bytes to a stream, and reads from one into a buffer.
#include "dsc/base/stream.h"

enum { READ_SIZE = 64 * 1024 };

Outcome stream_write_all(Stream *stream, Bytes bytes) {
    while (bytes.size) {
        const long written = stream->write(stream, bytes, WAIT_FOREVER);
        if (written == STREAM_ENDED)
            return stream->failure;
        bytes = bytes_after(bytes, (size_t)written);
    }
    return (Outcome){0};
}

bool stream_read_more(Stream *stream, Buffer *input, int timeout_ms) {
    const long got = stream->read(stream, buffer_extend(input, READ_SIZE), READ_SIZE, timeout_ms);
    input->size -= READ_SIZE - (size_t)MAX(got, 0);
    return got != STREAM_ENDED;
}
