// The emulated board's bootloader. It owns the state folder, the pty and the sockets, and runs the
// firmware that was uploaded to it. Failures have STATUS_BOARD.
#ifndef DSC_EMULATOR_H
#define DSC_EMULATOR_H

#include "dsc/emulation.h"
#include "dsc/files.h"

typedef enum { SERVICE_HTTP, SERVICE_TCP, SERVICE_PANEL, SERVICE_COUNT } Service;

#define NO_PORT UINT32_MAX

typedef struct {
    const Board *board; // NULL takes the one that the state folder holds.
    const char *state, *pty_link, *usb_device, *trace;
    const char *serial[SERIAL_PORTS]; // PATH, pty:PATH or NULL.
    uint32_t bind_address;
    uint32_t ports[SERVICE_COUNT];
    bool is_unplugged, holds_reset;
    Strings arguments; // More `key=value` for the firmware.
} EmulatorOptions;

typedef struct {
    Arena *arena;
    EmulatorOptions options;
    const Board *board;
    uint8_t mac[MAC_SIZE];
    FlashFile flash;
    UsbLine usb;
    const char *port; // Where an uploader finds the board; NULL with a USB device.
    int listeners[SERVICE_COUNT];
    int signals;
    VECTOR(int) descriptors, lent; // All that are open, and those that the firmware inherits.
    Strings arguments;
    Strings litter; // Files to remove at the end.
} Emulator;

// Call emulator_close whether or not this succeeds. SIGINT, SIGTERM, SIGHUP and SIGCHLD are
// blocked from here on, and arrive through emulator_await_signal.
bool emulator_open(Emulator *emulator, Arena *arena, const EmulatorOptions *options, Error *error);
// Returns when a signal switches the board off.
bool emulator_run(Emulator *emulator, Error *error);
void emulator_close(Emulator *emulator);
// Returns the signal, or 0 after `timeout_ms`, which may be -1.
int emulator_await_signal(const Emulator *emulator, int timeout_ms);

#endif
