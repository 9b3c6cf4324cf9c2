// The drivers for --io that only the native firmware has, and what they share.
#ifndef DSC_PORTS_POSIX_IO_DRIVERS_H
#define DSC_PORTS_POSIX_IO_DRIVERS_H

#include "ports/hosted/io_driver.h"

extern const IoDriver modbus_driver, gpio_driver;

// Puts an errno into words, with one phrase for every kind of timeout.
const char *io_cause(int number);

#endif
