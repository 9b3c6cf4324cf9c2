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

// The room that a port gives each part of a version, in one of its two banks. A website or names of
// size 0 are left out. All but `flash_variables` are multiples of FLASH_SECTOR.
typedef struct {
    uint32_t program, web, names;
    uint32_t flash_variables; // Up to FLASH_LIMIT.
    uint32_t eeprom_journal;  // Two sectors at least. More spread the wear.
} BankSizes;

// NOR flash that can be read in place. Erasing sets a sector to FLASH_ERASED; programming only
// clears bits, and the core programs each byte at most once between erases.
typedef struct {
    void *context;
    const uint8_t *memory;
    uint32_t firmware_limit; // A multiple of FLASH_SECTOR. See store_size_of.
    bool (*erase)(void *context, uint32_t offset);
    bool (*program)(void *context, uint32_t offset, Bytes bytes);
    bool (*sync)(void *context); // Makes earlier writes durable. NULL if they always are.
    const BankSizes *banks; // NULL for the largest. Stored flash is readable only with the same.
} Flash;

typedef enum { PARITY_NONE, PARITY_EVEN, PARITY_ODD, PARITY_MARK, PARITY_SPACE } Parity;

typedef struct {
    uint16_t divisor; // The baud rate is SERIAL_CLOCK / (divisor + 1).
    uint8_t parity, stop_bits;
    // Only a program's Configure changes the rest, or asks for mark or space parity.
    uint32_t exact_baud;  // If not zero, it counts in place of the divisor.
    uint8_t dropped_bits; // A character has this many data bits fewer than 8.
    bool has_handshake;   // RTS/CTS.
} SerialFormat;

typedef enum { SERIAL_PARITY_ERRORS, SERIAL_FRAMING_ERRORS, SERIAL_OVERRUNS } SerialError;

enum { SERIAL_ERROR_KINDS = SERIAL_OVERRUNS + 1, SERIAL_ERRORS_UNKNOWN = -1 };

enum { SERIAL_CLOCK = 20000000, SERIAL_LOWEST_BAUD = 50, SERIAL_HIGHEST_BAUD = SERIAL_CLOCK };

// How long some bits take on the wire.
static inline uint64_t serial_bits_ns(const SerialFormat *format, uint32_t bits) {
    const uint32_t second_ns = 1000000000;
    return (uint64_t)bits * (format->exact_baud
                                 ? second_ns / format->exact_baud
                                 : (format->divisor + 1U) * (second_ns / SERIAL_CLOCK));
}

// The start, data, parity and stop bits of one character.
static inline uint32_t serial_character_bits(const SerialFormat *format) {
    return 9U - format->dropped_bits + (format->parity != PARITY_NONE) + format->stop_bits;
}

// Identifies a request in the call to machine_complete that ends it. Every request gets exactly one
// such call, except a ping that is not answered, and never from inside the hook that took it. A
// request's bytes are valid only during that hook.
typedef uint32_t Ticket;

typedef struct {
    Bytes host, data;
    uint16_t port;
    uint32_t timeout_ms, reply_limit;
} ClientRequest;

// Client connections that stay open. Each client port has at most one, and `client` is a number
// that stands for the port.
typedef struct {
    // Follows a `close`. The request has no data. It completes with 1 or 0, unless this returns
    // false.
    bool (*open)(void *context, Ticket ticket, uint32_t client, const ClientRequest *request);
    // Queues all of the bytes, or none.
    bool (*send)(void *context, uint32_t client, Bytes bytes);
    size_t (*receive)(void *context, uint32_t client, uint8_t *buffer, size_t room);
    size_t (*unread)(void *context, uint32_t client);
    // Once this turns false, no more bytes arrive.
    bool (*is_open)(void *context, uint32_t client);
    // There may be nothing to close. An `open` that is under way completes with 0.
    void (*close)(void *context, uint32_t client);
} ConnectionHooks;

enum { UDP_SOCKETS = 8, DATAGRAM_LIMIT = 65507 };

typedef struct {
    uint32_t address; // Of the other end, in the form of system.MyIP.
    uint16_t port;
    Bytes data;
} Datagram;

// The core numbers the sockets from 0. It opens only one that is closed, and uses only one that is
// open.
typedef struct {
    bool (*open)(void *context, uint32_t socket, uint16_t port);
    // Uses the request's host, port and data. It completes with 1 or 0, unless this returns false.
    bool (*send)(void *context, Ticket ticket, uint32_t socket, const ClientRequest *request);
    bool (*reply)(void *context, uint32_t socket, const Datagram *datagram);
    uint32_t (*waiting)(void *context, uint32_t socket);
    // Removes the oldest datagram, of which there is one. Its data need last only until the next
    // hook. The core drops it if it is larger than `room`.
    Datagram (*take)(void *context, uint32_t socket, size_t room);
    void (*close)(void *context, uint32_t socket);
} UdpHooks;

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

typedef enum { FAULT_NONE, FAULT_STACK, FAULT_STORAGE, FAULT_EQUATIONS, FAULT_LOG } FaultKind;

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

    // For a port that offers Configure and the counts of errors. The first is like serial_format,
    // but returns false if the line cannot take the format.
    bool (*serial_configure)(void *context, uint32_t port, SerialFormat format);
    // With the handshake on, whether the far end wants no more bytes for now.
    bool (*serial_is_held)(void *context, uint32_t port);
    // The count since boot. Overruns include the bytes that found the program's FIFO full.
    int32_t (*serial_errors)(void *context, uint32_t port, SerialError kind);

    // Each is NULL, or has all of its hooks.
    const ConnectionHooks *connections;
    const UdpHooks *udp;
} Hal;

#endif
