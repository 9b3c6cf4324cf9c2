// What the files of the bootloader share.
#ifndef DSC_EMULATOR_BOOTLOADER_H
#define DSC_EMULATOR_BOOTLOADER_H

#include "dsc/emulator.h"
#include "dsc/store.h"

// emulator.c. Both pass on a descriptor, or the -1 of a call that failed.
int emulator_own(Emulator *emulator, int descriptor);
// The firmware inherits it too, and finds its number under `key`.
int emulator_lend(Emulator *emulator, const char *key, int descriptor);

// state.c: locks the state folder, and finds the board's identity and flash there.
bool state_open(Emulator *emulator, Error *error);

// wiring.c: the USB port, serial ports, sockets and trace.
bool wiring_open(Emulator *emulator, Error *error);

// launch.c
typedef enum { ENDED_BY_SIGNAL, ENDED_BY_RESET, ENDED_BY_REFUSAL, ENDED_BY_CRASH } Ending;

// Runs the store's firmware to its end, and reopens the store.
Ending launch_firmware(Emulator *emulator, Store *store);

#endif
