// The emulated board's bootloader. It owns the state folder, the pty and the sockets, and runs the
// firmware that was uploaded to it. Failures have STATUS_BOARD.
#ifndef DSC_EMULATOR_EMULATOR_H
#define DSC_EMULATOR_EMULATOR_H

#include "dsc/emulator/emulation.h"
#include "dsc/os/files.h"

typedef enum { SERVICE_HTTP, SERVICE_TCP, SERVICE_PANEL, SERVICE_COUNT } Service;

#define NO_PORT UINT32_MAX

typedef struct {
    const Board *board; // NULL takes the one that the state folder holds.
    const char *state, *pty_link, *usb_device, *trace;
    const char *io, *mqtt;            // The values of --io and --mqtt, or NULL.
    const char *serial[SERIAL_PORTS]; // PATH, pty:PATH or NULL.
    uint32_t bind_address;
    uint32_t ports[SERVICE_COUNT];
    bool is_unplugged, holds_reset;
    Strings arguments; // More `key=value` for the firmware.
} EmulatorOptions;

typedef struct GpioLines GpioLines;

// A file that is removed at the end.
typedef struct {
    const char *path;
    const char *pty; // If it is a link, where it must still lead; else NULL.
} Litter;

typedef struct {
    Arena *arena;
    EmulatorOptions options;
    const Board *board;
    uint8_t mac[MAC_SIZE];
    FlashFile flash, log;
    UsbLine usb;
    const char *port; // Where an uploader finds the board; NULL with a USB device.
    int listeners[SERVICE_COUNT];
    int signals;
    int child;                     // The process that emulator_start_beside started.
    VECTOR(int) descriptors, lent; // All that are open, and those that the firmware inherits.
    Strings arguments;
    VECTOR(Litter) litter;
    Retained *retained;
    int retained_descriptor;
    Outputs usable_outputs;   // Those of the --io device that a program may switch.
    Bytes installed_firmware; // For switching them off; empty without --io.
    GpioLines *gpio;          // NULL unless --io names a GPIO map.
    bool was_cut_short;       // The firmware died while it was to save and stop.
} Emulator;

// True of the WebAssembly build. Its board runs inside dsc, where no other process can upload to
// it.
extern const bool emulator_has_built_in_firmware;

// Call emulator_close whether or not this succeeds. SIGINT, SIGTERM, SIGHUP and SIGCHLD are
// blocked from here on, and arrive through emulator_await_signal.
bool emulator_open(Emulator *emulator, Arena *arena, const EmulatorOptions *options, Error *error);
// Returns when a signal switches the board off.
bool emulator_run(Emulator *emulator, Error *error);
// Follows emulator_run, however that ended. It switches off the real outputs that are still on, and
// fails if any may remain so, or if settings were lost.
bool emulator_power_down(Emulator *emulator, Error *error);
void emulator_close(Emulator *emulator);
// Returns the signal, or 0 after `timeout_ms`, which may be -1.
int emulator_await_signal(const Emulator *emulator, int timeout_ms);

// In place of emulator_run and emulator_power_down: does both in another process, or
// where there can be none, while this one waits for the board or talks to it.
bool emulator_start_beside(Emulator *emulator, Error *error);
// Waits up to `timeout_ms`. Returns false once the board has ended, or has been asked to.
bool emulator_goes_on(const Emulator *emulator, int timeout_ms);
// Switches the board off. Returns false if that went wrong, which has then been said.
bool emulator_stop_beside(Emulator *emulator);

#endif
