// Makes streams of the host's numbered ones, the three standard streams among them.
#include "os/wasm/host.h"
#include <stdlib.h>

typedef struct {
    Stream stream;
    int handle;
    Stream *companion; // Is closed with this one.
} HostStream;

static int handle_of(const Stream *stream) {
    return ((const HostStream *)stream)->handle;
}

static long count_moved(Stream *stream, long result) {
    if (result == HOST_FAILED)
        stream->failure = host_outcome(result);
    return result < 0 ? STREAM_ENDED : result;
}

static long read_stream(Stream *stream, uint8_t *buffer, size_t size, int timeout_ms) {
    return count_moved(stream, host_read(handle_of(stream), buffer, size, timeout_ms));
}

static long write_stream(Stream *stream, Bytes bytes, int timeout_ms) {
    return count_moved(stream, host_write(handle_of(stream), bytes.data, bytes.size, timeout_ms));
}

static Outcome close_standard_stream(Stream *stream) {
    return host_outcome(host_close(handle_of(stream)));
}

static Outcome close_stream(Stream *stream) {
    const HostStream closing = *(HostStream *)stream;
    free(stream);
    const Outcome outcome = host_outcome(host_close(closing.handle));
    if (closing.companion)
        closing.companion->close(closing.companion);
    return outcome;
}

Outcome host_stream(long result, Stream **stream) {
    if (result < 0)
        return host_outcome(result);
    HostStream *const made = malloc(sizeof *made);
    if (!made) {
        host_close((int)result);
        return (Outcome){CAUSE_OTHER, "Cannot allocate memory"};
    }
    *made = (HostStream){{read_stream, write_stream, close_stream, {0}}, (int)result, NULL};
    *stream = &made->stream;
    return (Outcome){0};
}

Outcome os_child_start(const char *const *arguments, Child *child) {
    size_t count = 0;
    while (arguments[count])
        count++;
    const long handle = host_child_start(arguments, count);
    Outcome outcome = host_stream(handle, &child->stream);
    if (outcome.cause)
        return outcome;
    outcome = host_stream(handle + 1, &child->messages);
    if (outcome.cause)
        child->stream->close(child->stream);
    else
        ((HostStream *)child->stream)->companion = child->messages;
    return outcome;
}

Stream *os_standard_stream(StandardStream stream) {
    static HostStream standard[STANDARD_ERROR + 1];
    if (!standard[stream].stream.read)
        standard[stream] = (HostStream){
            {read_stream, write_stream, close_standard_stream, {0}}, (int)stream, NULL};
    return &standard[stream].stream;
}

bool os_is_terminal(StandardStream stream) {
    return host_is_terminal((int)stream) > 0;
}

bool os_output_has_reader(void) {
    return host_output_has_reader() > 0;
}
