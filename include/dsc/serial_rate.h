// Sets a serial line to any baud rate, given in bits a second and not as a board's divisor.
#ifndef DSC_SERIAL_RATE_H
#define DSC_SERIAL_RATE_H

#include <stdbool.h>
#include <stdint.h>

// Changes nothing but the rate. Fails if the driver cannot come close enough to it for a UART.
bool serial_line_set_rate(int descriptor, uint32_t baud);

#endif
