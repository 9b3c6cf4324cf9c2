// The baud rate and framing of a serial line.
// Linux's termios2 takes any baud rate. Its header cannot share a file with <termios.h>.
#include "dsc/base/baud.h"
#include "dsc/serial_rate.h"
#include "os/posix/serial_line.h"

#include <asm/termbits.h>
#include <linux/serial.h>
#include <sys/ioctl.h>

enum { UART_TOLERANCE_PERCENT = 3 };

static void put_rate(struct termios2 *settings, uint32_t baud) {
    settings->c_cflag = (settings->c_cflag & ~(tcflag_t)(CBAUD | CBAUD << IBSHIFT)) | BOTHER;
    settings->c_ispeed = settings->c_ospeed = baud;
}

static const tcflag_t framing_mask = CSIZE | CSTOPB | PARENB | PARODD | CMSPAR | CRTSCTS;

static tcflag_t framing_flags(SerialFormat format) {
    static const tcflag_t sizes[] = {CS8, CS7, CS6, CS5};
    static const tcflag_t parities[] = {[PARITY_EVEN] = PARENB,
                                        [PARITY_ODD] = PARENB | PARODD,
                                        [PARITY_MARK] = PARENB | CMSPAR | PARODD,
                                        [PARITY_SPACE] = PARENB | CMSPAR};
    return sizes[format.dropped_bits] | parities[format.parity] |
           (format.stop_bits == 2 ? CSTOPB : 0) | (format.has_handshake ? CRTSCTS : 0);
}

bool serial_line_set_format(int descriptor, SerialFormat format) {
    struct termios2 settings;
    if (ioctl(descriptor, TCGETS2, &settings) != 0)
        return false;
    settings.c_cflag = (settings.c_cflag & ~framing_mask) | framing_flags(format);
    put_rate(&settings, serial_format_rate(format));
    return ioctl(descriptor, TCSETS2, &settings) == 0;
}

const char *serial_line_find_shortfall(int descriptor, SerialFormat format) {
    struct termios2 settings;
    if (ioctl(descriptor, TCGETS2, &settings) != 0)
        return "its settings cannot be read";
    const tcflag_t wrong = (settings.c_cflag & framing_mask) ^ framing_flags(format);
    if (!rate_is_near(settings.c_ospeed, serial_format_rate(format), UART_TOLERANCE_PERCENT))
        return "the device cannot make that baud rate";
    return wrong & CSIZE     ? "the device lacks that number of data bits"
           : wrong & CSTOPB  ? "the device lacks that number of stop bits"
           : wrong & CRTSCTS ? "the device lacks RTS/CTS"
           : wrong           ? "the device lacks that parity"
                             : NULL;
}

bool serial_line_count_errors(int descriptor, uint32_t counts[SERIAL_ERROR_KINDS]) {
    struct serial_icounter_struct found;
    if (ioctl(descriptor, TIOCGICOUNT, &found) != 0)
        return false;
    counts[SERIAL_PARITY_ERRORS] = (uint32_t)found.parity;
    counts[SERIAL_FRAMING_ERRORS] = (uint32_t)found.frame;
    counts[SERIAL_OVERRUNS] = (uint32_t)found.overrun + (uint32_t)found.buf_overrun;
    return true;
}

// A driver that cannot make a rate still succeeds, and takes another, so the rate is read back.
bool serial_line_set_rate(int descriptor, uint32_t baud) {
    struct termios2 settings;
    if (ioctl(descriptor, TCGETS2, &settings) != 0)
        return false;
    if (settings.c_ospeed == baud)
        return true;
    put_rate(&settings, baud);
    return ioctl(descriptor, TCSETS2, &settings) == 0 &&
           ioctl(descriptor, TCGETS2, &settings) == 0 &&
           rate_is_near(settings.c_ospeed, baud, UART_TOLERANCE_PERCENT);
}
