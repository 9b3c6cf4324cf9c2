// Everything that the runtime core asks of the world. A port fills these in, and reports events
// through the machine_* calls in machine.h.
//
// No hook may wait. Any hook of Hal but `random` may be NULL: the program then sees a board with
// that cable unplugged.
#ifndef DSC_HAL_H
#define DSC_HAL_H

#include "dsc/bytes.h"

enum {
    FLASH_SECTOR = 4096,
    FLASH_ERASED = 0xFF,
    MAC_SIZE = 6,
    AES_BLOCK = 16,
    AES_KEY_SIZE = 32,
    SHA256_SIZE = 32
};

// NOR flash that can be read in place. Erasing sets a sector to FLASH_ERASED; programming only
// clears bits, and the core programs each byte at most once between erases.
typedef struct {
    void *context;
    const uint8_t *memory;
    uint32_t firmware_limit; // A multiple of FLASH_SECTOR. It sets the size: see store_flash_size.
    bool (*erase)(void *context, uint32_t offset);
    bool (*program)(void *context, uint32_t offset, Bytes bytes);
    bool (*sync)(void *context); // Makes earlier writes durable. NULL if they always are.
} Flash;

typedef enum { PARITY_NONE, PARITY_EVEN, PARITY_ODD } Parity;

typedef struct {
    uint16_t divisor; // The baud rate is SERIAL_CLOCK / (divisor + 1).
    uint8_t parity, stop_bits;
} SerialFormat;

enum { SERIAL_CLOCK = 20000000 };

// Names a request in the call to machine_complete that ends it. Every request but a ping that is
// not answered gets exactly one such call, and never from inside the hook that took it. Its bytes
// last only for that hook.
typedef uint32_t Ticket;

typedef struct {
    Bytes host, data;
    uint16_t port;
    uint32_t timeout_ms, reply_limit;
} ClientRequest;

typedef struct {
    bool is_easymail; // It then names no server.
    Bytes server, username, password, from, to, subject, body;
    uint16_t port;
} MailRequest;

enum { SMTP_PORT = 25 };

// What Send gives the program. Only 0 and 11 are the vendor's.
typedef enum {
    MAIL_SENT = 0,
    MAIL_NO_CONNECTION = 1,
    MAIL_BAD_ADDRESS = 2,
    MAIL_REFUSED = 3,
    MAIL_BAD_LOGIN = 4,
    MAIL_OVER_LIMIT = 11
} MailResult;

typedef enum { FAULT_NONE, FAULT_STACK, FAULT_STORAGE } FaultKind;

typedef struct {
    FaultKind kind;
    uint32_t thread, position; // The position is an offset in the code.
} Fault;

typedef struct {
    void *context;
    void (*random)(void *context, uint8_t *bytes, size_t size);
    // Called when a digital port changes, whether by its output or its input.
    void (*port_changed)(void *context, uint32_t port, bool output, bool level);
    void (*console)(void *context, Bytes text);
    void (*fault)(void *context, Fault fault);

    // Serial ports count from 0 here. The core hands each byte over when its time on the wire has
    // passed, or at once for the ports in `serial_self_paced`, which have a UART to do the pacing.
    uint32_t serial_self_paced;
    void (*serial_format)(void *context, uint32_t port, SerialFormat format);
    void (*serial_send)(void *context, uint32_t port, Bytes bytes);
    void (*serial_break)(void *context, uint32_t port, bool active);

    size_t (*tcp_read)(void *context, uint8_t *buffer, size_t size);
    void (*tcp_write)(void *context, Bytes bytes);
    // These complete with, in order: the reply; a MailResult; an address or 0; microseconds or 0.
    // They return false, and never complete, if the request cannot start.
    bool (*client)(void *context, Ticket ticket, const ClientRequest *request);
    bool (*mail)(void *context, Ticket ticket, const MailRequest *request);
    bool (*resolve)(void *context, Ticket ticket, Bytes host);
    bool (*ping)(void *context, Ticket ticket, uint32_t address);

    // AES-256-CBC in place. `size` is a multiple of AES_BLOCK, and `iv` may be overwritten.
    bool (*aes)(bool encrypt, const uint8_t *key, uint8_t *iv, uint8_t *data, size_t size);
    bool (*hmac_sha256)(Bytes key, Bytes message, uint8_t *result);
} Hal;

#endif
