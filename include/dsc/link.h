// The protocol between dsc and a board, which runtime-spec/link.md specifies.
//
// A frame is a message and its CRC-32, in COBS between zero bytes. The messages are:
//
//   a request:  | command | tag, 2 bytes | payload |
//   its reply:  | command + LINK_REPLY | tag | result | payload |
#ifndef DSC_LINK_H
#define DSC_LINK_H

#include "dsc/boards.h"
#include "dsc/hal.h"
#include "dsc/parts.h"

enum {
    LINK_VERSION = 1,
    LINK_REPLY = 0x80,
    LINK_REQUEST_HEADER = 3,
    LINK_REPLY_HEADER = 4,
    LINK_CHUNK = 512, // The most data in one message.
    LINK_MESSAGE_LIMIT = LINK_CHUNK + 16,
    LINK_COPY_LIMIT = 32 * 1024,
    LINK_PORT_NAME_SIZE = 16,
    LINK_HELLO_SIZE = 60 + PART_COUNT * PART_ID_SIZE, // The first release's ends here.
    LINK_HELLO_SIZES_AT = LINK_HELLO_SIZE + 1,        // After the high byte of `offers`.
    LINK_HELLO_FULL_SIZE = LINK_HELLO_SIZES_AT + 4 * PART_COUNT,
    LINK_PATIENCE_SECONDS = 10, // A stopped program runs on when its holder is silent this long.
};

typedef enum {
    LINK_HELLO = 1,
    LINK_READ,
    LINK_BEGIN,
    LINK_WRITE,
    LINK_COPY,
    LINK_FINISH,
    LINK_HOLD,
    LINK_RELEASE,
    LINK_COMMIT,
    LINK_RESET,
    // The rest need a running program.
    LINK_POKE = 0x20,
    LINK_PORT_GET,
    LINK_PORT_SET,
    LINK_CONSOLE,
    LINK_INPUT_SET,
    LINK_LOG,
    LINK_DEBUG_SET = 0x30,
    LINK_DEBUG_PAUSE,
    LINK_DEBUG_RUN,
    LINK_DEBUG_STATUS,
    LINK_DEBUG_DETACH,
} LinkCommand;

typedef enum {
    LINK_OK,
    LINK_UNKNOWN,
    LINK_MALFORMED,
    LINK_REFUSED,
    LINK_FLASH_FAILED,
    LINK_GAP,
    LINK_NO_PROGRAM
} LinkResult;

// What LINK_READ reads. A part's own number reads its contents.
typedef enum {
    SOURCE_SETTINGS = 8, // The saved values, by data address.
    SOURCE_MEMORY,
    SOURCE_THREADS,
    SOURCE_LOG,
    SOURCE_DIGESTS = 0x10, // Plus a part: eight bytes for each whole block of it.
} LinkSource;

enum { LINK_THREAD_SIZE = 16, LINK_DIGEST_SIZE = 8, LINK_INPUT_SIZE = 4, LINK_LOG_SIZE = 12 };

// LINK_PORT_GET of a flexport's status gives its mode in these bits.
enum { FLEX_MODE_MASK = 0x0F };

typedef enum { MODE_BOOTLOADER, MODE_RUNNING, MODE_HELD, MODE_PAUSED } BoardMode;

typedef enum {
    HELLO_ROLLED_BACK = 1,
    HELLO_DAMAGED = 2,
    HELLO_SETTINGS_LOST = 4,
    HELLO_DEBUGGED = 8,         // A debugger is attached, or has gone and not yet timed out.
    HELLO_EMULATED_INPUTS = 16, // LINK_INPUT_SET works.
    HELLO_DSX_PORTS = 32,       // The ports from PORT_FIRST_DSX follow an array, and are no flags.
} HelloFlag;

// Beside the Needs in `offers`: the running firmware serves web images of format 2.
enum { OFFERS_WEB_FORMAT_2 = 0x80 };

typedef struct {
    uint8_t version, board, mode, flags;
    uint8_t firmware_major, firmware_minor; // Zero in the bootloader.
    uint8_t window;
    uint16_t offers; // The Needs that the firmware meets.
    uint16_t chunk, thread_limit;
    char port[LINK_PORT_NAME_SIZE + 1];
    uint32_t firmware_limit, commits, uptime_seconds, address;
    uint16_t http_port, tcp_port;
    uint8_t mac[MAC_SIZE];
    Fault fault;
    PartId parts[PART_COUNT];
    uint32_t data_size; // As in Machine, or 0 for the largest.
} Hello;

void hello_put(uint8_t *at, const Hello *hello);
Hello hello_get(const uint8_t *at);

typedef struct {
    uint8_t message[LINK_MESSAGE_LIMIT + 4];
    uint16_t size;
    uint8_t block_left;
    bool owes_zero, is_spoilt;
} FrameDecoder;

// Returns the message once its last byte has arrived whole, and otherwise nothing.
Bytes frame_decode(FrameDecoder *decoder, uint8_t byte);

enum { FRAME_LIMIT_SIZE = LINK_MESSAGE_LIMIT + 16 };

// Returns the size of the frame.
size_t frame_encode(Bytes message, uint8_t frame[FRAME_LIMIT_SIZE]);

enum {
    DEBUG_BREAKPOINT_LIMIT = 64,
    DEBUG_WATCH_LIMIT = 8,
    DEBUG_WATCH_SIZE = 8,
    DEBUG_STEP_SIZE = 14,
    DEBUG_STATUS_SIZE = 8
};

typedef enum { STOP_NONE, STOP_PAUSE, STOP_BREAKPOINT, STOP_STEP, STOP_WATCH } StopReason;
typedef enum { WATCH_MEMORY, WATCH_PORT, WATCH_ANALOG } WatchKind;

#endif
