// Services of the host that both of its ports, virtual and POSIX, and the tools share.
#ifndef DSC_HOST_H
#define DSC_HOST_H

#include "dsc/boards.h"
#include "dsc/buffer.h"
#include "dsc/error.h"
#include "dsc/hal.h"
#include "dsc/symbols.h"

// The hooks of hal.h of the same names, with Mbed TLS.
bool host_aes(bool encrypt, const uint8_t *key, uint8_t *iv, uint8_t *data, size_t size);
bool host_hmac_sha256(Bytes key, Bytes message, uint8_t *result);

// Adds the request that answers a website's challenge, as docs/security.md describes it.
void add_sign_in_target(Buffer *target, Bytes password, const char *challenge);

bool host_random(uint8_t *bytes, size_t size);
uint64_t host_monotonic_us(void);
int64_t host_utc_us(void);
void host_sleep_ms(unsigned ms);

// Reads "2025-03-30T00:59:50", a time in UTC. The seconds, or the whole time of day, may be left
// out.
bool parse_utc(const char *text, int64_t *utc_us);
// Reads a number and its unit: ms, s, m, h or d. Several add up, as in 1h30m.
bool parse_duration(const char *text, uint64_t *us);

const char *fault_text(FaultKind kind);
// Says what happened, in which thread and at which line.
const char *fault_description(Arena *arena, const DebugInfo *info, Fault fault);
const char *thread_state_text(unsigned state);

// A Value Change Dump of a board's digital ports, in microseconds.
void trace_write_header(const Board *board, Buffer *out);
void trace_write_change(uint64_t us, uint32_t port, bool level, Buffer *out);

// Like buffer_add_printable, but takes CR LF as a line end.
void buffer_add_console(Buffer *buffer, Bytes text);
// Prints a message, with control characters made harmless, as one line of stderr.
void say(const char *format, ...) PRINTF_LIKE(1, 2);
// Prints text the same way, as it is, to a descriptor.
bool print_safely(int descriptor, Bytes text);

#endif
