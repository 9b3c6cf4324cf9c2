// What the emulator's bootloader and the POSIX firmware agree on. A state folder can hold firmware
// from another release, so this only grows: runtime-spec/posix-boot.md specifies it.
#ifndef DSC_EMULATION_H
#define DSC_EMULATION_H

#include "dsc/boards.h"
#include "dsc/error.h"
#include "dsc/link.h"

#define POSIX_PORT_NAME "posix"

enum { POSIX_FIRMWARE_LIMIT = 4 * 1024 * 1024, RETAINED_SIZE = 64 * 1024 };

typedef enum { FIRMWARE_STOPPED = 0, FIRMWARE_RESET = 64, FIRMWARE_REFUSED = 65 } FirmwareExit;

// The world outside the board, which a reset does not change. It starts as zeros.
typedef struct {
    uint8_t usb_is_unplugged, reserved[3];
    uint8_t inputs[256]; // By port.
    int32_t analog[256]; // Each is the reading plus one, or zero for the default.
} Retained;

// What the bootloader and the firmware both say of the board.
Hello posix_hello(const Board *board, const uint8_t *mac);
bool mac_parse(const char *text, uint8_t *mac);

// Flash with a chip's rules, kept in a file. It points to itself, so it stays where it was mapped.
typedef struct {
    Flash flash;
    int descriptor;
} FlashFile;

bool flash_file_map(FlashFile *file, int descriptor);

// The board's end of the link: a pty, or a device that comes and goes.
typedef struct {
    const char *device; // NULL for a pty.
    int descriptor;     // -1 while the device is away.
} UsbLine;

// Opens the device if it is not open, and says whether the line is usable.
bool usb_reopen(UsbLine *line);
// Returns the size of what has arrived. Closes a device that has gone.
size_t usb_read(UsbLine *line, uint8_t *buffer, size_t size);
// The `send` of a LinkServer whose context is the line.
void usb_send(void *line, Bytes frame);
bool usb_is_attached(const UsbLine *line);

// An address is IPv4, with its first number in the lowest byte, as system.MyIP has it.
typedef struct {
    uint32_t address;
    uint16_t port;
} Endpoint;

enum { LOOPBACK = 0x0100007F, HOST_NAME_LIMIT = 255, ADDRESS_TEXT_SIZE = 16 };

typedef struct {
    char host[HOST_NAME_LIMIT + 1];
    uint16_t port;
} HostPort;

typedef struct {
    HostPort from;
    Endpoint to;
} Route;

static inline bool address_is_loopback(uint32_t address) {
    return (address & 0xFF) == 127;
}

// It takes dotted numbers, or "localhost".
bool address_parse(const char *text, uint32_t *address);
const char *address_text(uint32_t address, char text[ADDRESS_TEXT_SIZE]);
// Fails unless `host` could be a name or an address.
bool host_port_set(HostPort *place, Bytes host, uint16_t port);
// Reads HOST:PORT, or HOST alone if there is a default port.
bool host_port_parse(Bytes text, uint16_t default_port, HostPort *place);
bool route_parse(const char *text, Route *route);

struct sockaddr_in endpoint_socket_address(Endpoint endpoint);
// Returns a non-blocking socket, or -1 with the cause in errno. Port 0 takes a free one.
int endpoint_listen(Endpoint endpoint);
// Returns 0 if `descriptor` is not a socket.
uint16_t socket_port(int descriptor);

typedef enum { IO_MODBUS_TCP, IO_MODBUS_RTU, IO_DS } IoKind;

enum { IO_ANY_COUNT = 255 };

// The real relays and inputs that --io names.
typedef struct {
    IoKind kind;
    HostPort server;
    char device[256];
    uint32_t unit, baud, parity, stop_bits;
    uint32_t relays, inputs, analog; // IO_ANY_COUNT takes as many as the device has.
    uint32_t first_relay, first_input, first_analog;
} IoTarget;

bool io_target_parse(const char *text, IoTarget *target, Error *error);

#endif
