// Finds and requests the lines of a GPIO map on the kernel's chips.
#ifndef DSC_EMULATOR_GPIO_CHIPS_H
#define DSC_EMULATOR_GPIO_CHIPS_H

#include "emulator/gpio_map.h"

// Sets the pin's `chip` to the path of a device, and its `line` to a number on that. It changes no
// line, and fails if this one is in use.
bool gpio_locate(Arena *arena, Pin *pin, Error *why);
// Takes a pin that has been located. An output is off from the first instant. Returns a descriptor
// that does not block, or -1.
int gpio_request(const Pin *pin, Error *why);

#endif
