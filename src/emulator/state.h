// The state folder, which the native and the WebAssembly builds can each take over from the other.
#ifndef DSC_EMULATOR_STATE_H
#define DSC_EMULATOR_STATE_H

#include "dsc/emulator/emulator.h"

// A file of the folder that stands for flash. The firmware is lent it under `key`.
typedef struct {
    const char *key, *path;
    uint32_t size;
    FlashFile *opened;
} StateFlash;

// Locks the folder, and finds the board's identity and flash there.
bool state_open(Emulator *emulator, Error *error);

// Each build supplies these two. The first succeeds without the lock if another process has it.
bool state_try_lock(Emulator *emulator, bool *is_locked, Error *error);
// Makes a missing or empty file, for its owner alone since settings include passwords. The flash
// must not be used unless the size is right.
bool state_open_flash(Emulator *emulator, StateFlash file, uint64_t *found_size, Error *error);

#endif
