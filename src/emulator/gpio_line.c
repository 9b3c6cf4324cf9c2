// Reads and writes GPIO lines, and reads sensors' files.
#include "emulator/gpio_line.h"
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool gpio_line_read(int line, bool *is_active, Error *error) {
    struct gpio_v2_line_values values = {.mask = 1};
    if (ioctl(line, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) != 0)
        return FAIL(error, STATUS_BOARD, "its line cannot be read: %s", strerror(errno));
    *is_active = values.bits & 1;
    return true;
}

// Many drivers cannot report a write that failed, hence the reading. A line that is on is not read,
// because its load may pull the pin to the other level.
bool gpio_line_write(int line, bool on, Error *error) {
    struct gpio_v2_line_values values = {.bits = on, .mask = 1};
    bool is_active = false;
    if (ioctl(line, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) != 0)
        return FAIL(error, STATUS_BOARD, "its line cannot be set: %s", strerror(errno));
    return on || (gpio_line_read(line, &is_active, error) &&
                  (!is_active || FAIL(error, STATUS_BOARD, "its line does not go off")));
}

bool gpio_file_read(const char *path, double *number, Error *error) {
    char text[64] = {0};
    char *end = NULL;
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    const ssize_t size = file < 0 ? -1 : read(file, text, sizeof text - 1);
    const int cause = errno;
    if (file >= 0)
        close(file);
    if (size < 0)
        return FAIL(error, STATUS_BOARD, "cannot read %s: %s", path, strerror(cause));
    *number = strtod(text, &end);
    return (end > text && end + strspn(end, " \r\n") == text + size && isfinite(*number)) ||
           FAIL(error, STATUS_BOARD, "%s does not hold just a number", path);
}
