// What the native bootloader and that of the WebAssembly build have in common.
#ifndef DSC_EMULATOR_BOOTING_H
#define DSC_EMULATOR_BOOTING_H

#include "dsc/device.h"
#include "dsc/emulator/emulator.h"

#define NO_PROGRAM_TEXT "The board runs no program yet. Send one with `dsc upload`.\n"
#define ROLLING_BACK_TEXT "the new version failed to start, so the board rolls back"

typedef enum { ENDED_BY_SIGNAL, ENDED_BY_RESET, ENDED_BY_REFUSAL, ENDED_BY_CRASH } Ending;

// The first and last steps of emulator_open. The second returns `opened`.
void emulator_begin(Emulator *emulator, Arena *arena, const EmulatorOptions *options);
bool emulator_end_opening(Emulator *emulator, bool opened, Error *error);
// Adds a `key=value` for the firmware.
void emulator_pass(Emulator *emulator, const char *format, ...) PRINTF_LIKE(2, 3);

// Each name is both a flag, as in --http, and the key of a boot argument.
extern const char *const service_names[SERVICE_COUNT];
Endpoint service_endpoint(const Emulator *emulator, Service service);
// Fails, for a port that cannot be had. The cause is NULL if it is in use.
bool service_refuse(const Emulator *emulator, Service service, const char *cause, Error *error);

// Opens each listening socket and serial port that the options name, in the build's own way.
// Serial ports are numbered from 1.
typedef bool ListenerOpener(Emulator *emulator, Service service, Error *error);
typedef bool SerialOpener(Emulator *emulator, unsigned number, const char *path, Error *error);
bool emulator_open_ports(Emulator *emulator, ListenerOpener *open_listener,
                         SerialOpener *open_serial, Error *error);
// Tells the firmware that the trace starts now, and returns the header for its file.
Bytes emulator_begin_trace(Emulator *emulator);

// Starts a boot: repairs the flash, and gives a new version its try or rolls it back.
bool boot_open_store(Emulator *emulator, Store *store, bool holds_reset, Error *error);
// Says why no program runs, if that is damage. The caller gives the server its line and its ports.
LinkServer boot_await_upload(const Emulator *emulator, Store *store, bool is_damaged);

#endif
