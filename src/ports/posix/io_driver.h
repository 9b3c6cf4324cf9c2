// A device with real relays and inputs. Its calls wait, so they are made from a thread of their
// own.
#ifndef DSC_PORTS_POSIX_IO_DRIVER_H
#define DSC_PORTS_POSIX_IO_DRIVER_H

#include "dsc/emulation.h"

// Bit N - 1 stands for relay or line N.
typedef struct {
    uint32_t relays;
    uint64_t lines;
    uint16_t analog[FLEX_LINES];
} IoLevels;

typedef struct {
    IoTarget target;
    const Board *board; // The one that the program was built for.
    void *modbus;
    int socket;
    uint32_t relays, inputs, outputs, analog; // How many of each are in use. Connecting sets them.
    Error error;                              // Why the last call failed.
} IoDevice;

typedef struct {
    bool (*connect)(IoDevice *device);
    // It is also called after a failure to connect.
    void (*disconnect)(IoDevice *device);
    bool (*read)(IoDevice *device, IoLevels *levels);
    // `port` is that of a relay or line that is in use.
    bool (*write)(IoDevice *device, uint32_t port, bool on);
} IoDriver;

extern const IoDriver modbus_driver, ds_driver;

enum { IO_TIMEOUT_SECONDS = 1 };

#endif
