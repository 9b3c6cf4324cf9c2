// Turns a board's divisor into the baud rate that was meant.
#include "dsc/base/baud.h"

enum { TOLERANCE_PERCENT = 1 };

bool rate_is_near(uint32_t rate, uint32_t wanted, uint32_t percent) {
    return MAX(rate, wanted) - MIN(rate, wanted) <= wanted * percent / 100;
}

uint32_t serial_format_rate(SerialFormat format) {
    if (format.exact_baud)
        return format.exact_baud;
    const uint32_t rate = SERIAL_CLOCK / (format.divisor + 1U);
    static const uint32_t usual[] = {600,   1200,  2400,   4800,   9600,  19200,
                                     38400, 57600, 115200, 230400, 460800};
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (rate_is_near(rate, usual[i], TOLERANCE_PERCENT))
            return usual[i];
    return rate;
}
