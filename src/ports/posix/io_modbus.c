// Any Modbus relay board: relays are coils, lines discrete inputs, and analogue inputs input
// registers.
//
// libmodbus frames and checks messages. On a serial line it takes no lock, keeps no silence between
// frames, leaves the rest of a bad reply unread, and uses 9,600 baud for any rate that is not on
// its list, so this file sees to those.
#include "ports/hosted/io_modbus.h"
#include "dsc/calendar.h"
#include "dsc/os/os.h"
#include "dsc/serial_rate.h"
#include "os/posix/serial_line.h"
#include "ports/posix/io_drivers.h"
#include <errno.h>
#include <modbus.h>
#include <poll.h>
#include <unistd.h>

// Modbus over Serial Line 2.5.1.1 asks for 3.5 characters of silence, and 1,750 µs at high rates.
enum { CHARACTER_BITS = 12, SILENT_BITS = CHARACTER_BITS * 7 / 2, SHORTEST_SILENCE_US = 1750 };
// A USB adapter hands bytes over in bursts, so the rest of a bad reply can come much later.
enum { RECOVERY_SILENCE_US = 50000 };
enum { REQUEST_BITS = 8 * CHARACTER_BITS };

static uint32_t time_of_bits_us(const IoDevice *device, uint32_t bits) {
    return bits * US_PER_SECOND / device->target.baud;
}

static const char *cause_of(int number) {
    return number >= MODBUS_ENOBASE ? modbus_strerror(number) : io_cause(number);
}

static bool check(IoDevice *device, bool succeeded) {
    return succeeded || FAIL(&device->error, STATUS_BOARD, "%s", cause_of(errno));
}

// Drops whatever arrives until the line has been quiet for long enough. A failure sets errno.
static bool await_silence(IoDevice *device) {
    if (device->target.kind != IO_MODBUS_RTU)
        return true;
    const uint32_t gap_us = MAX(time_of_bits_us(device, SILENT_BITS), SHORTEST_SILENCE_US);
    const struct timespec silence = {.tv_nsec = 1000L * (long)MAX(device->silence_us, gap_us)};
    const uint64_t deadline = os_monotonic_us() + SECONDS_IN_US(IO_TIMEOUT_SECONDS);
    struct pollfd line = {.fd = modbus_get_socket(device->modbus), .events = POLLIN};
    device->silence_us = gap_us;
    do {
        const int ready = ppoll(&line, 1, &silence, NULL);
        if (ready == 0)
            return true;
        if (ready < 0 || modbus_flush(device->modbus) < 0)
            return false;
    } while (os_monotonic_us() < deadline);
    errno = EBUSY;
    return false;
}

static uint64_t packed(const uint8_t *bits, uint32_t count) {
    uint64_t all = 0;
    while (count--)
        all = all << 1 | (bits[count] != 0);
    return all;
}

// A failure sets errno.
static bool request_points(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels) {
    const int first = (int)device->target.first[kind];
    uint8_t bits[IO_MOST_INPUTS] = {0};
    if (!await_silence(device))
        return false;
    if (kind == IO_ANALOG)
        return modbus_read_input_registers(device->modbus, first, (int)count, levels->analog) >= 0;
    const int got = kind == IO_RELAYS
                        ? modbus_read_bits(device->modbus, first, (int)count, bits)
                        : modbus_read_input_bits(device->modbus, first, (int)count, bits);
    *(kind == IO_RELAYS ? &levels->relays : &levels->lines) = packed(bits, count);
    return got >= 0;
}

static bool read_points(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels) {
    return check(device, request_points(device, kind, count, levels));
}

static ModbusAnswer try_points(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels) {
    if (request_points(device, kind, count, levels))
        return MODBUS_ANSWERED;
    const int cause = errno;
    check(device, false);
    if (cause == EMBXILADD || cause == EMBXILVAL)
        return MODBUS_NO_POINT;
    return cause == ETIMEDOUT   ? MODBUS_SILENT
           : cause == EMBXILFUN ? MODBUS_NO_FUNCTION
                                : MODBUS_FAILED;
}

static bool count_points(IoDevice *device, IoPoint kind, uint32_t *count) {
    return modbus_count_points(device, kind, count, try_points);
}

// The lock comes first, so that a line which another program holds is left as it is.
static bool open_line(IoDevice *device) {
    const IoTarget *const target = &device->target;
    device->descriptor = serial_line_lock(target->device);
    if (device->descriptor < 0)
        return FAIL(&device->error, STATUS_BOARD, "%s",
                    errno == EBUSY ? "another program is using that serial line" : strerror(errno));
    if (!isatty(device->descriptor))
        return FAIL(&device->error, STATUS_BOARD, "it is not a serial device");
    device->silence_us = RECOVERY_SILENCE_US;
    device->modbus = modbus_new_rtu(target->device, (int)target->baud, "NEO"[target->parity], 8,
                                    (int)(target->stop_bits));
    // The wait for a reply starts as the request begins to go out.
    return check(device,
                 device->modbus && modbus_connect(device->modbus) == 0 &&
                     modbus_set_response_timeout(device->modbus, IO_TIMEOUT_SECONDS,
                                                 time_of_bits_us(device, REQUEST_BITS)) == 0) &&
           (serial_line_set_rate(device->descriptor, target->baud) ||
            FAIL(&device->error, STATUS_BOARD, "the serial line cannot do baud=%u", target->baud));
}

// The context is lent the socket, so it needs no address.
static bool open_connection(IoDevice *device) {
    if (!io_socket_open(device))
        return false;
    device->modbus = modbus_new_tcp(NULL, 0);
    return check(device,
                 device->modbus && modbus_set_socket(device->modbus, device->descriptor) == 0 &&
                     modbus_set_response_timeout(device->modbus, IO_TIMEOUT_SECONDS, 0) == 0);
}

static bool open_device(IoDevice *device) {
    return (device->target.kind == IO_MODBUS_RTU ? open_line(device) : open_connection(device)) &&
           check(device, modbus_set_slave(device->modbus, (int)device->target.unit) == 0);
}

static void close_device(IoDevice *device) {
    if (device->target.kind == IO_MODBUS_RTU)
        modbus_close(device->modbus);
    modbus_free(device->modbus);
    device->modbus = NULL;
    io_close_descriptor(device);
}

static bool write_relay(IoDevice *device, uint32_t port, bool on) {
    const int coil = (int)(device->target.first[IO_RELAYS] + port - 1);
    return check(device, await_silence(device) && modbus_write_bit(device->modbus, coil, on) >= 0);
}

const IoDriver modbus_driver = {.open = open_device,
                                .close = close_device,
                                .count = count_points,
                                .read = read_points,
                                .write = write_relay};
