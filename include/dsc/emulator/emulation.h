// What the emulator's bootloader and the POSIX firmware agree on. A state folder can hold firmware
// from another release, so this only grows: runtime-spec/posix-boot.md specifies it.
#ifndef DSC_EMULATOR_EMULATION_H
#define DSC_EMULATOR_EMULATION_H

#include "dsc/base/addresses.h"
#include "dsc/base/error.h"
#include "dsc/boards.h"
#include "dsc/link.h"

#define POSIX_PORT_NAME "posix"

enum {
    POSIX_OFFERS =
        PORT_NEEDS | CORE_NEEDS | NEEDS_CONNECTIONS | NEEDS_UDP | NEEDS_LOG | NEEDS_SERIAL_OPTIONS
};

enum { POSIX_FIRMWARE_LIMIT = 4 * 1024 * 1024, RETAINED_SIZE = 64 * 1024 };

typedef enum { FIRMWARE_STOPPED = 0, FIRMWARE_RESET = 64, FIRMWARE_REFUSED = 65 } FirmwareExit;

// A set of a real device's relays and lines, in which bit N - 1 stands for port N.
typedef uint64_t Outputs;

enum { OUTPUTS_LAST_PORT = PORT_FIRST_LINE + FLEX_LINES - 1 };

static inline Outputs output_of(uint32_t port) {
    return (Outputs)1 << (port - 1);
}

// The first so many relays and lines.
Outputs outputs_up_to(uint32_t relays, uint32_t lines);
// As in "relays 1, 3 and output 2".
const char *outputs_text(Arena *arena, Outputs outputs);

// The world outside the board, which a reset does not change. It starts as zeros.
typedef struct {
    uint8_t usb_is_unplugged, reserved[3];
    uint8_t inputs[256]; // By port.
    int32_t analog[256]; // Each is the reading plus one, or zero for the default.
    // What the bootloader must finish or report once the firmware has ended. The first release's
    // firmware sets none of these.
    uint8_t tracks_outputs, has_tried_switching_off, has_lost_settings, spare;
    Outputs outputs_on; // Those that are on, or may be.
} Retained;

_Static_assert(offsetof(Retained, outputs_on) == 1288, "the layout is specified");

// What the bootloader and the firmware both say of the board.
Hello posix_hello(const Board *board, const uint8_t *mac);
// Tells an uploader that a board runs firmware which is built in, whatever its flash holds.
void hello_count_built_in_firmware(Hello *hello);
bool mac_parse(const char *text, uint8_t *mac);

// Flash with a chip's rules, kept in a file. It points to itself, so it stays where it was mapped.
typedef struct FlashFile FlashFile;
typedef bool CellWriter(FlashFile *file, uint32_t offset, Bytes cells);

struct FlashFile {
    Flash flash;
    CellWriter *write; // Puts the bytes in the file, and so in `flash.memory`.
    int descriptor;
};

void flash_file_init(FlashFile *file, const uint8_t *memory, CellWriter *write,
                     bool (*sync)(void *file));
bool flash_file_map(FlashFile *file, int descriptor, uint32_t size);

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

struct sockaddr_in endpoint_socket_address(Endpoint endpoint);
// Returns a non-blocking socket, or -1 with the cause in errno. Port 0 takes a free one.
int endpoint_listen(Endpoint endpoint);
// Returns 0 if `descriptor` is not a socket.
uint16_t socket_port(int descriptor);

typedef enum { IO_MODBUS_TCP, IO_MODBUS_RTU, IO_DS, IO_GPIO } IoKind;

typedef enum { IO_RELAYS, IO_INPUTS, IO_ANALOG, IO_POINT_KINDS } IoPoint;

enum { IO_ANY_COUNT = 255, IO_MOST_INPUTS = 40 };

// The settings of --io that give the number of each kind.
extern const char *const io_point_names[IO_POINT_KINDS];

// The real relays and inputs that --io names.
typedef struct {
    IoKind kind;
    HostPort server;
    char device[256]; // The serial line, or the GPIO map.
    uint32_t unit, baud, parity, stop_bits;
    uint32_t counts[IO_POINT_KINDS]; // IO_ANY_COUNT takes as many as both sides have.
    uint32_t first[IO_POINT_KINDS];  // Modbus addresses.
} IoTarget;

bool io_target_parse(const char *text, IoTarget *target, Error *error);
// Also warns of each setting that has no effect.
bool io_target_check(const char *text, Error *error);

uint32_t io_model_count(const Board *board, IoPoint kind);
// The most that a program for `board` uses, if the device has that many.
uint32_t io_wanted_count(const IoTarget *target, const Board *board, IoPoint kind);
Outputs io_wanted_outputs(const IoTarget *target, const Board *board);

#endif
