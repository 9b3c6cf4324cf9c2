// What the board is connected to. The bootloader holds it all, so that it outlasts a reset.
#include "dsc/connection.h"
#include "dsc/host.h"
#include "dsc/serial_line.h"
#include "emulator/bootloader.h"
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

// The far end is kept open and raw, so that programs can come and go there. Returns its path.
static const char *make_pty(Emulator *emulator, const char *key, int *near_end, Error *error) {
    char name[64];
    *near_end =
        emulator_lend(emulator, key, posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    if (*near_end >= 0 && grantpt(*near_end) == 0 && unlockpt(*near_end) == 0 &&
        ptsname_r(*near_end, name, sizeof name) == 0 &&
        emulator_own(emulator, serial_line_open(name)) >= 0)
        return arena_copy(emulator->arena, name, strlen(name));
    error_set(error, STATUS_BOARD, "cannot make a pty: %s", strerror(errno));
    return NULL;
}

// It replaces only a link to a pty, such as an emulator leaves when it is killed.
static bool link_pty(Emulator *emulator, const char *pty, const char *path, Error *error) {
    char old[64] = {0};
    if (readlink(path, old, sizeof old - 1) > 0 && bytes_start_with(bytes_of(old), "/dev/pts/"))
        unlink(path);
    if (symlink(pty, path) != 0)
        return FAIL(error, STATUS_BOARD, "cannot make %s a link to the pty: %s", path,
                    errno == EEXIST ? "something else has that name" : strerror(errno));
    PUSH(emulator->arena, emulator->litter, path);
    return true;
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
        PUSH(emulator->arena, emulator->litter, path);
}

static bool open_usb(Emulator *emulator, Error *error) {
    const char *const device = emulator->usb.device;
    if (device) {
        PUSH(emulator->arena, emulator->arguments,
             arena_format(emulator->arena, "usb-device=%s", device));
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
    static const char *const names[] = {"http", "tcp", "panel"};
    char text[ADDRESS_TEXT_SIZE];
    const Endpoint endpoint = {service == SERVICE_PANEL ? LOOPBACK : emulator->options.bind_address,
                               (uint16_t)emulator->options.ports[service]};
    emulator->listeners[service] =
        emulator_lend(emulator, names[service], endpoint_listen(endpoint));
    const char *const cause =
        errno == EADDRINUSE ? "another program, perhaps an emulator, is using it" : strerror(errno);
    return emulator->listeners[service] >= 0 ||
           FAIL(error, STATUS_BOARD, "cannot listen on %s:%u: %s; choose another port with --%s",
                address_text(endpoint.address, text), endpoint.port, cause, names[service]);
}

static bool open_trace(Emulator *emulator, const char *path, Error *error) {
    Buffer header = {.arena = emulator->arena};
    trace_write_header(emulator->board, &header);
    PUSH(
        emulator->arena, emulator->arguments,
        arena_format(emulator->arena, "trace-start=%llu", (unsigned long long)host_monotonic_us()));
    const int descriptor = emulator_lend(
        emulator, "trace", open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    return (descriptor >= 0 && descriptor_write(descriptor, buffer_bytes(&header))) ||
           FAIL(error, STATUS_BOARD, "cannot write %s: %s", path, strerror(errno));
}

static bool open_retained(Emulator *emulator, Error *error) {
    const Retained start = {.usb_is_unplugged = emulator->options.is_unplugged};
    const int descriptor =
        emulator_lend(emulator, "retained", memfd_create("dsc-retained", MFD_CLOEXEC));
    return (descriptor >= 0 &&
            descriptor_write(descriptor, (Bytes){(const uint8_t *)&start, sizeof start}) &&
            ftruncate(descriptor, RETAINED_SIZE) == 0) ||
           FAIL(error, STATUS_BOARD, "cannot make shared memory: %s", strerror(errno));
}

// The link to the pty comes last, so that whoever waits for it finds the rest in place.
bool wiring_open(Emulator *emulator, Error *error) {
    const EmulatorOptions *const options = &emulator->options;
    char text[ADDRESS_TEXT_SIZE];
    PUSH(emulator->arena, emulator->arguments,
         arena_format(emulator->arena, "bind=%s", address_text(options->bind_address, text)));
    for (Service service = 0; service < SERVICE_COUNT; service++)
        if (options->ports[service] != NO_PORT && !open_listener(emulator, service, error))
            return false;
    for (unsigned i = 0; i < SERIAL_PORTS; i++)
        if (options->serial[i] && !open_serial(emulator, i + 1, options->serial[i], error))
            return false;
    return open_retained(emulator, error) &&
           (!options->trace || open_trace(emulator, options->trace, error)) &&
           open_usb(emulator, error);
}
