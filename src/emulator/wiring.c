// Opens what the board is connected to. The bootloader holds it all, so that it outlasts a reset.
#include "dsc/os/console.h"
#include "emulator/bootloader.h"
#include "emulator/gpio.h"
#include "emulator/pty_link.h"
#include "os/posix/descriptors.h"
#include "os/posix/serial_line.h"
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

// The far end is kept open and raw, so that programs can come and go there. Returns its path.
static const char *make_pty(Emulator *emulator, const char *key, int *near_end, Error *error) {
    char name[PTY_NAME_SIZE];
    *near_end =
        emulator_lend(emulator, key, posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    if (*near_end >= 0 && grantpt(*near_end) == 0 && unlockpt(*near_end) == 0 &&
        ptsname_r(*near_end, name, sizeof name) == 0 &&
        emulator_own(emulator, serial_line_open(name)) >= 0)
        return arena_copy(emulator->arena, name, strlen(name));
    error_set(error, STATUS_BOARD, "cannot make a pty: %s", strerror(errno));
    return NULL;
}

// Without an entry the board still works, but has to be named with --port.
static void announce(Emulator *emulator) {
    const char *const registry = emulator_registry(emulator->arena);
    if (!registry)
        return;
    const char *const path =
        arena_format(emulator->arena, "%s/emulator-%s", registry, path_name(emulator->port));
    const int entry =
        emulator_own(emulator, open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
    if (entry >= 0 && descriptor_write(entry, bytes_of(emulator->port)) &&
        flock(entry, LOCK_EX) == 0)
        PUSH(emulator->arena, emulator->litter, ((Litter){path, NULL}));
}

static bool open_usb(Emulator *emulator, Error *error) {
    const char *const device = emulator->usb.device;
    if (device) {
        emulator_pass(emulator, "usb-device=%s", device);
        if (usb_reopen(&emulator->usb))
            return true;
        if (errno != ENOENT && errno != ENODEV && errno != ENXIO)
            return FAIL(error, STATUS_BOARD, "cannot use %s: %s", device,
                        errno == ENOTTY ? "it is not a serial port" : strerror(errno));
        say("%s is not there yet, so the cable counts as unplugged", device);
        return true;
    }
    emulator->port = make_pty(emulator, "usb", &emulator->usb.descriptor, error);
    if (!emulator->port)
        return false;
    announce(emulator);
    return !emulator->options.pty_link ||
           link_pty(emulator, emulator->port, emulator->options.pty_link, error);
}

static bool open_serial(Emulator *emulator, unsigned number, const char *path, Error *error) {
    if (bytes_start_with(bytes_of(path), "pty:")) {
        int near_end = -1;
        const char *const pty =
            make_pty(emulator, arena_format(emulator->arena, "pty%u", number), &near_end, error);
        return pty && link_pty(emulator, pty, path + strlen("pty:"), error);
    }
    return emulator_lend(emulator, arena_format(emulator->arena, "serial%u", number),
                         serial_line_open(path)) >= 0 ||
           FAIL(error, STATUS_BOARD, "cannot use %s as serial port %u: %s", path, number,
                errno == ENOTTY ? "it is not a serial device" : strerror(errno));
}

static bool open_listener(Emulator *emulator, Service service, Error *error) {
    emulator->listeners[service] = emulator_lend(
        emulator, service_names[service], endpoint_listen(service_endpoint(emulator, service)));
    return emulator->listeners[service] >= 0 ||
           service_refuse(emulator, service, errno == EADDRINUSE ? NULL : strerror(errno), error);
}

static bool open_trace(Emulator *emulator, const char *path, Error *error) {
    const Bytes header = emulator_begin_trace(emulator);
    const int descriptor = emulator_lend(
        emulator, "trace", open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    return (descriptor >= 0 && descriptor_write(descriptor, header)) ||
           FAIL(error, STATUS_BOARD, "cannot write %s: %s", path, strerror(errno));
}

static bool open_retained(Emulator *emulator, Error *error) {
    const int descriptor = emulator->retained_descriptor =
        emulator_lend(emulator, "retained", memfd_create("dsc-retained", MFD_CLOEXEC));
    void *const memory =
        descriptor >= 0 && ftruncate(descriptor, RETAINED_SIZE) == 0
            ? mmap(NULL, RETAINED_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0)
            : MAP_FAILED;
    if (memory == MAP_FAILED)
        return FAIL(error, STATUS_BOARD, "cannot make shared memory: %s", strerror(errno));
    emulator->retained = memory;
    emulator->retained->usb_is_unplugged = emulator->options.is_unplugged;
    return true;
}

// The link to the pty comes last, so that whoever waits for it finds the rest in place.
bool wiring_open(Emulator *emulator, Error *error) {
    const char *const trace = emulator->options.trace;
    return emulator_open_ports(emulator, open_listener, open_serial, error) &&
           gpio_open(emulator, error) && open_retained(emulator, error) &&
           (!trace || open_trace(emulator, trace, error)) && open_usb(emulator, error);
}
