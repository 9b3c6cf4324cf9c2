// The bootloader's part in leaving no real relay on when no program is in charge of it.
#ifndef DSC_EMULATOR_POWER_H
#define DSC_EMULATOR_POWER_H

#include "emulator/booting.h"

// power.c. The first checks --io against the board's model.
bool power_prepare(Emulator *emulator, Error *error);
void power_after_firmware(Emulator *emulator, Store *store, Ending ending);
// emulator_power_down, with any failure said: first that of the run, then its own. Returns whether
// there was none.
bool power_down_saying(Emulator *emulator, bool ran, const Error *run_error);

// Each build supplies these. The second runs dsc's own firmware, only to switch the outputs off.
void launch_prepare_switch_off(Emulator *emulator);
void launch_switch_off(Emulator *emulator);

#endif
