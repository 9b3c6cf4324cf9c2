// Makes streams of file descriptors, the three standard ones among them.
#include "os/posix/descriptors.h"
#include <errno.h>
#include <poll.h>
#include <unistd.h>

enum { DESCRIPTOR_LIMIT = 1024 };

Outcome outcome_of_errno(int number) {
    Cause cause = CAUSE_OTHER;
    switch (number) {
    case ENOENT:
    case ENODEV:
    case ENXIO: cause = CAUSE_ABSENT; break;
    case EACCES:
    case EPERM: cause = CAUSE_DENIED; break;
    case EBUSY: cause = CAUSE_BUSY; break;
    case ENOTTY:
    case EISDIR: cause = CAUSE_WRONG_KIND; break;
    case EPIPE: cause = CAUSE_UNWANTED; break;
    default: break;
    }
    return (Outcome){cause, strerror(number)};
}

Outcome outcome_of(bool succeeded) {
    return succeeded ? (Outcome){0} : outcome_of_errno(errno);
}

static bool is_passing(int number) {
    return number == EAGAIN || number == EINTR;
}

// Another program that shares the descriptor may have made it non-blocking.
static ssize_t write_within(int descriptor, Bytes bytes, int timeout_ms) {
    ssize_t written = write(descriptor, bytes.data, bytes.size);
    if (written < 0 && errno == EAGAIN &&
        poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, timeout_ms) > 0)
        written = write(descriptor, bytes.data, bytes.size);
    return written < 0 && is_passing(errno) ? 0 : written;
}

bool descriptor_write(int descriptor, Bytes bytes) {
    while (bytes.size) {
        const ssize_t written = write_within(descriptor, bytes, WAIT_FOREVER);
        if (written < 0)
            return false;
        bytes = bytes_after(bytes, (size_t)written);
    }
    return true;
}

// A stream's place here is its descriptor. None is ever freed, so a signal handler may use one.
static Stream streams[DESCRIPTOR_LIMIT];

static int descriptor_of(const Stream *stream) {
    return (int)(stream - streams);
}

static long end_with_errno(Stream *stream) {
    stream->failure = outcome_of_errno(errno);
    return STREAM_ENDED;
}

static long read_stream(Stream *stream, uint8_t *buffer, size_t size, int timeout_ms) {
    struct pollfd wanted = {.fd = descriptor_of(stream), .events = POLLIN};
    const int ready = poll(&wanted, 1, timeout_ms);
    if (ready <= 0)
        return ready == 0 || errno == EINTR ? 0 : end_with_errno(stream);
    const ssize_t got = read(wanted.fd, buffer, size);
    if (got < 0 && is_passing(errno))
        return wanted.revents & (POLLHUP | POLLERR) ? STREAM_ENDED : 0;
    return got > 0 ? got : got == 0 ? STREAM_ENDED : end_with_errno(stream);
}

static long write_stream(Stream *stream, Bytes bytes, int timeout_ms) {
    const ssize_t written = write_within(descriptor_of(stream), bytes, timeout_ms);
    return written < 0 ? end_with_errno(stream) : written;
}

static Outcome close_stream(Stream *stream) {
    return outcome_of(close(descriptor_of(stream)) == 0);
}

#define OPEN_STREAM                                \
    {                                              \
        read_stream, write_stream, close_stream, { \
            0                                      \
        }                                          \
    }

static Stream streams[DESCRIPTOR_LIMIT] = {OPEN_STREAM, OPEN_STREAM, OPEN_STREAM};

Outcome descriptor_stream(int descriptor, Stream **stream) {
    if (descriptor >= DESCRIPTOR_LIMIT) {
        close(descriptor);
        return outcome_of_errno(EMFILE);
    }
    streams[descriptor] = (Stream)OPEN_STREAM;
    *stream = &streams[descriptor];
    return (Outcome){0};
}

Stream *os_standard_stream(StandardStream stream) {
    return &streams[stream];
}

bool os_is_terminal(StandardStream stream) {
    return isatty((int)stream);
}

bool os_output_has_reader(void) {
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) <= 0 || !(output.revents & (POLLERR | POLLHUP));
}
