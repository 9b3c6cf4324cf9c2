// Serial devices and ptys, through termios. Descriptors are non-blocking, and closed on exec.
#ifndef DSC_SERIAL_LINE_H
#define DSC_SERIAL_LINE_H

#include "dsc/hal.h"

// Opens a device in raw mode at 115,200 baud, or returns -1 with the cause in errno.
int serial_line_open(const char *path);
// Sets any baud rate that the driver can make.
bool serial_line_set_format(int descriptor, SerialFormat format);
// Sends what the line will take at once, and returns how much that was, or -1 if it is gone.
long serial_line_write(int descriptor, Bytes bytes);
// Reads what has arrived, waiting up to `timeout_ms` for any. Returns -1 if the line is gone.
long serial_line_read(int descriptor, uint8_t *buffer, size_t size, int timeout_ms);

#endif
