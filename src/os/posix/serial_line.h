// Serial devices and ptys, through termios. Descriptors are non-blocking, and closed on exec.
#ifndef DSC_OS_POSIX_SERIAL_LINE_H
#define DSC_OS_POSIX_SERIAL_LINE_H

#include "dsc/hal.h"

// Opens a device in raw mode at 115,200 baud, or returns -1 with the cause in errno. That is
// EBUSY, with the line untouched, if another program has claimed it. It keeps no lock of its own.
int serial_line_open(const char *path);
// Opens a device and locks it until it is closed, but changes none of its settings. Fails likewise.
int serial_line_lock(const char *path);
bool serial_line_has_link_speed(int descriptor);
// Puts a locked line in raw mode at 115,200 baud, and drops what had arrived.
bool serial_line_start(int descriptor);
// Sets any baud rate that the driver can make.
bool serial_line_set_format(int descriptor, SerialFormat format);
// A driver leaves out what it cannot do, and still succeeds. This returns NULL, or what it left
// out.
const char *serial_line_find_shortfall(int descriptor, SerialFormat format);
// Since the driver was loaded. Fails if it does not count.
bool serial_line_count_errors(int descriptor, uint32_t counts[SERIAL_ERROR_KINDS]);
// Sends what the line will take at once, and returns how much that was, or -1 if it is gone.
long serial_line_write(int descriptor, Bytes bytes);
// Reads what has arrived, waiting up to `timeout_ms` for any. Returns -1 if the line is gone.
long serial_line_read(int descriptor, uint8_t *buffer, size_t size, int timeout_ms);

#endif
