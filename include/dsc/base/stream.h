// A flow of bytes to or from something outside: a terminal, a file, a serial port or a board.
#ifndef DSC_BASE_STREAM_H
#define DSC_BASE_STREAM_H

#include "dsc/base/buffer.h"

// The kinds of failure that callers treat differently.
typedef enum {
    CAUSE_NONE,
    CAUSE_ABSENT,
    CAUSE_DENIED,
    CAUSE_BUSY,
    CAUSE_WRONG_KIND, // Such as a folder in place of a serial port.
    CAUSE_UNWANTED,   // The reader of a pipe has gone.
    CAUSE_OTHER
} Cause;

// The result of a call to the operating system. All zeros means success.
typedef struct {
    Cause cause;
    const char *reason; // The system's own words.
} Outcome;

enum { STREAM_ENDED = -1, WAIT_FOREVER = -1 };

typedef struct Stream Stream;

// An implementation puts this first in a struct of its own.
struct Stream {
    // Each waits up to `timeout_ms` to move any bytes, and returns how many it moved. That is 0 if
    // the time passed or a signal came, and STREAM_ENDED at the end or on a failure.
    long (*read)(Stream *stream, uint8_t *buffer, size_t size, int timeout_ms);
    long (*write)(Stream *stream, Bytes bytes, int timeout_ms);
    // The stream must not be used afterwards.
    Outcome (*close)(Stream *stream);
    Outcome failure; // Why the stream ended, or all zeros if it ended normally.
};

Outcome stream_write_all(Stream *stream, Bytes bytes);
// Adds what arrives within `timeout_ms`. Returns false once the stream has ended.
bool stream_read_more(Stream *stream, Buffer *input, int timeout_ms);

#endif
