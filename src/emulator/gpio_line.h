// What the bootloader and the firmware both do with the lines and files of a GPIO map.
#ifndef DSC_EMULATOR_GPIO_LINE_H
#define DSC_EMULATOR_GPIO_LINE_H

#include "dsc/base/error.h"

// The keys of runtime-spec/posix-boot.md. Each is followed by the number of a port.
#define GPIO_OUTPUT_KEY "gpio-output"
#define GPIO_INPUT_KEY "gpio-input"
#define GPIO_FILE_KEY "gpio-file"
#define GPIO_SCALE_KEY "gpio-scale"
#define GPIO_OFFSET_KEY "gpio-offset"

// `line` is the kernel's descriptor for one requested line, which takes care of active-low.
bool gpio_line_read(int line, bool *is_active, Error *error);
// Switching off succeeds only if the line then reads as off.
bool gpio_line_write(int line, bool on, Error *error);

// Reads a file that holds one number, as those of IIO and hwmon do. It waits for the sensor.
bool gpio_file_read(const char *path, double *number, Error *error);

#endif
