// A device with real relays and inputs. A driver only speaks its protocol: which ports are used,
// retries and switching off are the same for all, and are in io_mirror.c. Its calls wait, so they
// are made by a Worker (see platform.h).
#ifndef DSC_PORTS_HOSTED_IO_DRIVER_H
#define DSC_PORTS_HOSTED_IO_DRIVER_H

#include "dsc/emulator/emulation.h"

// Bit N - 1 stands for relay or line N.
typedef struct {
    uint64_t relays, lines;
    uint16_t analog[FLEX_LINES];
} IoLevels;

typedef struct {
    IoTarget target;
    const struct Hosted *host; // For what the bootloader has lent.
    int descriptor;            // The socket, or the lock on the serial line; -1 while closed.
    void *modbus;              // The context of libmodbus.
    uint32_t silence_us;       // How long a serial line must be quiet before the next request.
    const Board *real_board;   // What a ds:// device says that it is.
    Error error;               // Why the last call failed.
} IoDevice;

typedef struct {
    bool has_line_outputs; // Whether each line in use is driven as well as read.
    // A driver that has this is used only for the outputs that it gives, so it needs no `count` or
    // `read`.
    Outputs (*wired_outputs)(const IoDevice *device);
    bool (*open)(IoDevice *device);
    // It is also called after a failure to open.
    void (*close)(IoDevice *device);
    // Lowers `*count` to as many as the device has.
    bool (*count)(IoDevice *device, IoPoint kind, uint32_t *count);
    // Reads the first `count` of a kind, which is at least one.
    bool (*read)(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels);
    // `port` is that of a relay or line that is in use.
    bool (*write)(IoDevice *device, uint32_t port, bool on);
} IoDriver;

extern const IoDriver ds_driver;

enum { IO_TIMEOUT_SECONDS = 1 };

#define IO_SILENCE "it does not answer" // The error for every kind of timeout.

// The platform supplies the rest. Whatever fails has set the device's `error`.

// NULL if this build has none.
const IoDriver *io_driver_for(IoKind kind);

// A TCP connection to the target's server. Each call waits for up to IO_TIMEOUT_SECONDS.
bool io_socket_open(IoDevice *device);
// First drops anything that has arrived unasked, so that it cannot pass for the reply.
bool io_socket_send(IoDevice *device, Bytes request);
// Returns how many bytes came, which is 0 only after a failure.
size_t io_socket_receive(IoDevice *device, uint8_t *buffer, size_t room);
void io_close_descriptor(IoDevice *device);

#endif
