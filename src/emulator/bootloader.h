// What the files of the native bootloader share.
#ifndef DSC_EMULATOR_BOOTLOADER_H
#define DSC_EMULATOR_BOOTLOADER_H

#include "emulator/booting.h"

// emulator.c. Both pass on a descriptor, or the -1 of a call that failed.
int emulator_own(Emulator *emulator, int descriptor);
// The firmware inherits it too, and finds its number under `key`.
int emulator_lend(Emulator *emulator, const char *key, int descriptor);

// wiring.c: the USB port, serial ports, sockets and trace.
bool wiring_open(Emulator *emulator, Error *error);

// launch.c: runs the store's firmware to its end, and reopens the store.
Ending launch_firmware(Emulator *emulator, Store *store);

#endif
