// The bootloader's part in `--io gpio:FILE`.
#ifndef DSC_EMULATOR_GPIO_H
#define DSC_EMULATOR_GPIO_H

#include "emulator/bootloader.h"

// If --io names a map, takes its lines with every output off, and lends them to the firmware.
bool gpio_open(Emulator *emulator, Error *error);
// The next two are for an emulator whose `gpio` that has set.
void gpio_switch_off(Emulator *emulator);
// Switches off, and says why, if the firmware that is about to run knows nothing of GPIO.
void gpio_before_firmware(Emulator *emulator, Bytes image);

#endif
