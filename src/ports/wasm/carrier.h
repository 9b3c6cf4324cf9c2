// What the board asks of the JavaScript that carries its bytes. js/imports.mjs is the other side.
//
// C numbers everything that it opens with a handle, which it never uses twice. A call that returns
// a number gives CARRIER_FAILED if it fails. The others return at once, and an event follows.
#ifndef DSC_PORTS_WASM_CARRIER_H
#define DSC_PORTS_WASM_CARRIER_H

#include "os/wasm/host.h"

#define CARRIER(type, name, ...) WASM_IMPORT(board, name) type carrier_##name(__VA_ARGS__)

enum { CARRIER_FAILED = -1, ANY_HANDLE = 0 };

// js/imports.mjs lists these in the same order. Where there are texts, each ends with a zero byte.
typedef enum {
    EVENT_STOP,     // Ctrl-C or the like.
    EVENT_NEWCOMER, // At a listener. The number is the connection's handle, made by the carrier.
    EVENT_CONNECTED,
    EVENT_BYTES, // One event for each carrier_want.
    EVENT_SENT,  // The number is how many bytes.
    EVENT_ENDED,
    EVENT_READ_FAILED, // The text is the cause.
    EVENT_WRITE_FAILED,
    EVENT_REQUEST,   // At a listener. The number is the exchange's handle, made by the carrier.
                     // Method, target, each header's name and value, an empty text, the body.
    EVENT_REPLIED,   // The reply of an exchange has gone.
    EVENT_DISMISSED, // Its connection was closed to make room for another.
    EVENT_NAME,      // The number is a NameResult.
    EVENT_MAIL,      // The number is an SmtpEnding, plus MAIL_ flags. Reply, then cause.
    EVENT_DATAGRAM,  // The number is the sender's port, plus DATAGRAM_FOLLOWS_LOSS.
} EventKind;

enum { DATAGRAM_FOLLOWS_LOSS = 0x10000 };

enum { MAIL_ENDING_MASK = 15, MAIL_HAD_TLS = 16, MAIL_CONFIDED = 32 };

typedef struct {
    int32_t kind, handle, number;
    uint32_t address, size;
} EventHead;

// Waits for an event about `handle`, or a stop. carrier_take then copies its `size` bytes.
CARRIER(bool, next_event, int handle, double timeout_ms, EventHead *head);
CARRIER(void, take, uint8_t *bytes);
// The words for the last failure.
CARRIER(void, failure, char *text, size_t room);

// From here until carrier_close_all, a request to stop the process is only an event.
CARRIER(int, open, void);
CARRIER(void, close_all, void);
// Returns 0 if another process has the lock.
CARRIER(int, lock, const char *folder);
// Returns the file's size, and reads it if that is `size`. A missing or empty one is made so.
CARRIER(double, flash_open, int file, const char *path, uint8_t *memory, size_t size);
CARRIER(int, flash_write, int file, uint32_t offset, const uint8_t *bytes, size_t size);
CARRIER(int, flash_sync, int file);

CARRIER(uint32_t, own_address, void);
CARRIER(uint32_t, own_mask, uint32_t address);
// Returns the port.
CARRIER(int, listen, int handle, uint32_t address, unsigned port);
CARRIER(void, accept, int handle, unsigned keepalive_seconds);
CARRIER(void, connect, int handle, const char *host, unsigned port, unsigned keepalive_seconds);
CARRIER(void, want, int handle);
CARRIER(void, write, int handle, const uint8_t *bytes, size_t size);
CARRIER(void, end, int handle);
CARRIER(void, close, int handle);

CARRIER(int, udp_open, int handle, uint32_t address, unsigned port);
CARRIER(int, udp_send, int handle, uint32_t address, unsigned port, const uint8_t *bytes,
        size_t size);
// Says that so many datagrams have been dealt with. The carrier drops those that run too far ahead.
CARRIER(void, udp_taken, int handle, unsigned count);

CARRIER(int, line_open, int handle, const char *path);
CARRIER(int, line_format, int handle, unsigned baud, unsigned data_bits, unsigned parity,
        unsigned stop_bits, bool has_handshake);
CARRIER(int, line_break, int handle, bool active);

// `rules`, `question` and `envelope` are JSON, as js/carrier.d.ts describes them.
CARRIER(void, serve_http, int handle, const char *rules);
// `headers` is each name and value.
CARRIER(void, respond, int handle, int status, const uint8_t *headers, size_t headers_size,
        const uint8_t *body, size_t size);
CARRIER(void, look_up, int handle, const char *question);
CARRIER(void, send_mail, int handle, const char *envelope, const uint8_t *text, size_t size);

#endif
