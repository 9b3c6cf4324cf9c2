// The driver for relays, LEDs and outputs on GPIO lines.
#include "ports/posix/gpio.h"
#include "ports/posix/io_drivers.h"
#include <stdio.h>
#include <stdlib.h>

const char *gpio_argument(const Hosted *board, const char *key, uint32_t port) {
    char name[32];
    require(snprintf(name, sizeof name, "%s%u", key, port) < (int)sizeof name);
    return boot_argument(board, name, 0);
}

int gpio_lent_line(const Hosted *board, const char *key, uint32_t port) {
    const char *const number = gpio_argument(board, key, port);
    return number ? (int)strtol(number, NULL, 10) : -1;
}

static Outputs wired_outputs(const IoDevice *device) {
    Outputs wired = 0;
    for (uint32_t port = 1; port <= OUTPUTS_LAST_PORT; port++)
        if (gpio_argument(device->host, GPIO_OUTPUT_KEY, port))
            wired |= output_of(port);
    return wired;
}

// The lines are the bootloader's, so there is nothing to open or to close.
static bool open_lines(IoDevice *device) {
    (void)device;
    return true;
}

static bool write_line(IoDevice *device, uint32_t port, bool on) {
    Error why;
    return gpio_line_write(gpio_lent_line(device->host, GPIO_OUTPUT_KEY, port), on, &why) ||
           FAIL(&device->error, STATUS_BOARD, "port %u: %s", port, why.message);
}

const IoDriver gpio_driver = {.wired_outputs = wired_outputs,
                              .open = open_lines,
                              .close = io_close_descriptor,
                              .write = write_line};
