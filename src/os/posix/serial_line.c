// Opening, locking, reading and writing serial devices.
#include "os/posix/serial_line.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

// It leaves out HUPCL, because some boards reset when the modem lines drop.
static bool make_raw(int descriptor) {
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CRTSCTS | HUPCL | CSTOPB);
    settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
    return cfsetspeed(&settings, B115200) == 0 && tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

static int close_and_fail(int descriptor, int cause) {
    close(descriptor);
    errno = cause;
    return -1;
}

// Programs claim a line with either flock or TIOCEXCL, and the kernel lets root past the latter.
int serial_line_lock(const char *path) {
    const int descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    int is_exclusive = 0;
    if (descriptor < 0)
        return -1;
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0)
        return close_and_fail(descriptor, errno == EWOULDBLOCK ? EBUSY : errno);
    if (ioctl(descriptor, TIOCGEXCL, &is_exclusive) == 0 && is_exclusive)
        return close_and_fail(descriptor, EBUSY);
    return descriptor;
}

bool serial_line_has_link_speed(int descriptor) {
    struct termios settings;
    return tcgetattr(descriptor, &settings) == 0 && cfgetospeed(&settings) == B115200;
}

bool serial_line_start(int descriptor) {
    return make_raw(descriptor) && tcflush(descriptor, TCIFLUSH) == 0;
}

int serial_line_open(const char *path) {
    const int descriptor = serial_line_lock(path);
    if (descriptor < 0 || (make_raw(descriptor) && flock(descriptor, LOCK_UN) == 0))
        return descriptor;
    return close_and_fail(descriptor, errno);
}

long serial_line_write(int descriptor, Bytes bytes) {
    const ssize_t written = write(descriptor, bytes.data, bytes.size);
    return written < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : written;
}

long serial_line_read(int descriptor, uint8_t *buffer, size_t size, int timeout_ms) {
    struct pollfd wanted = {.fd = descriptor, .events = POLLIN};
    const int ready = poll(&wanted, 1, timeout_ms);
    if (ready <= 0)
        return ready == 0 || errno == EINTR ? 0 : -1;
    const ssize_t got = read(descriptor, buffer, size);
    if (got < 0 && (errno == EAGAIN || errno == EINTR))
        return wanted.revents & (POLLHUP | POLLERR) ? -1 : 0;
    return got > 0 ? got : -1;
}
