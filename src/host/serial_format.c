// Linux's termios2 takes any baud rate. Its header cannot share a file with <termios.h>.
#include "dsc/serial_line.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>

enum { TOLERANCE_PERCENT = 1 };

// A divisor gives 9,601 for 9,600, and some drivers know only the exact figure.
static uint32_t nearest_usual_rate(uint32_t rate) {
    static const uint32_t usual[] = {600,   1200,  2400,   4800,   9600,  19200,
                                     38400, 57600, 115200, 230400, 460800};
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (MAX(rate, usual[i]) - MIN(rate, usual[i]) <= usual[i] * TOLERANCE_PERCENT / 100)
            return usual[i];
    return rate;
}

bool serial_line_set_format(int descriptor, SerialFormat format) {
    struct termios2 settings;
    if (ioctl(descriptor, TCGETS2, &settings) != 0)
        return false;
    settings.c_cflag &= ~(tcflag_t)(CBAUD | CBAUD << IBSHIFT | CSTOPB | PARENB | PARODD);
    settings.c_cflag |= BOTHER | (format.stop_bits == 2 ? CSTOPB : 0) |
                        (format.parity ? PARENB : 0) | (format.parity == PARITY_ODD ? PARODD : 0);
    settings.c_ispeed = settings.c_ospeed =
        nearest_usual_rate(SERIAL_CLOCK / (format.divisor + 1U));
    return ioctl(descriptor, TCSETS2, &settings) == 0;
}
