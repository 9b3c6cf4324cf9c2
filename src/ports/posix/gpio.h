// The firmware's part in `--io gpio:FILE`. The bootloader has read the map, and lends the lines.
#ifndef DSC_PORTS_POSIX_GPIO_H
#define DSC_PORTS_POSIX_GPIO_H

#include "emulator/gpio_line.h"
#include "ports/posix/posix.h"

// gpio_outputs.c. The value of one of the keys in gpio_line.h for that port, or NULL.
const char *gpio_argument(const Hosted *board, const char *key, uint32_t port);
// The same as a descriptor, or -1.
int gpio_lent_line(const Hosted *board, const char *key, uint32_t port);

// Each takes a first reading, and does nothing if the map has none of its kind.
void gpio_inputs_start(Hosted *board);
void gpio_sensors_start(Hosted *board);

#endif
