// Serial ports 1 to 3. A pty has no speed, so bytes from one are fed to the program at the baud
// rate.
#include "dsc/serial_line.h"
#include "ports/posix/posix.h"
#include <errno.h>
#include <sys/ioctl.h>

enum { BUFFER_LIMIT = 64 * 1024, CLOCKS_PER_US = SERIAL_CLOCK / US_PER_SECOND };

static bool is_real(const Posix *board, uint32_t port) {
    return board->hal.serial_self_paced >> port & 1;
}

static void log_byte(Posix *board, uint32_t port, uint8_t byte, bool is_sent) {
    board->serial_log[board->serial_logged++ % SERIAL_LOG_SIZE] =
        (SerialNote){(uint8_t)port, byte, is_sent};
}

static void set_format(void *context, uint32_t port, SerialFormat format) {
    Posix *const board = context;
    SerialWire *const wire = &board->wires[port];
    const uint64_t bits = 9U + (format.parity != PARITY_NONE) + format.stop_bits;
    if (!is_real(board, port))
        wire->byte_us = (format.divisor + 1U) * bits / CLOCKS_PER_US;
    else if (wire->line && !serial_line_set_format(bufferevent_getfd(wire->line), format))
        say("serial port %u cannot take the program's format: %s", port + 1, strerror(errno));
}

static void send_bytes(void *context, uint32_t port, Bytes bytes) {
    Posix *const board = context;
    struct bufferevent *const line = board->wires[port].line;
    for (size_t i = 0; i < bytes.size; i++)
        log_byte(board, port, bytes.data[i], true);
    // Like a wire that nobody listens to, a pty keeps no more than the kernel does.
    if (line && !is_real(board, port))
        serial_line_write(bufferevent_getfd(line), bytes);
    else if (line && evbuffer_get_length(bufferevent_get_output(line)) < BUFFER_LIMIT)
        require(bufferevent_write(line, bytes.data, bytes.size) == 0);
}

static void set_break(void *context, uint32_t port, bool active) {
    const Posix *const board = context;
    if (is_real(board, port) &&
        ioctl(bufferevent_getfd(board->wires[port].line), active ? TIOCSBRK : TIOCCBRK) != 0 &&
        active)
        say("serial port %u cannot send a break: %s", port + 1, strerror(errno));
}

static uint64_t deliver_to(Posix *board, uint32_t port) {
    SerialWire *const wire = &board->wires[port];
    uint8_t byte = 0;
    for (; wire->arrival <= board->machine.now; wire->arrival += wire->byte_us) {
        if (evbuffer_remove(bufferevent_get_input(wire->line), &byte, 1) != 1)
            return wire->arrival = NEVER;
        log_byte(board, port, byte, false);
        machine_serial_arrived(&board->machine, port, (Bytes){&byte, 1});
    }
    return wire->arrival;
}

uint64_t serial_deliver(Posix *board) {
    uint64_t next = NEVER;
    for (uint32_t port = 0; port < SERIAL_PORTS; port++) {
        const uint64_t arrival = deliver_to(board, port);
        next = MIN(next, arrival);
    }
    return next;
}

static uint32_t port_of(const Posix *board, const struct bufferevent *line) {
    uint32_t port = 0;
    while (port + 1 < SERIAL_PORTS && board->wires[port].line != line)
        port++;
    return port;
}

static void on_bytes(struct bufferevent *line, void *context) {
    Posix *const board = context;
    SerialWire *const wire = &board->wires[port_of(board, line)];
    pace_catch_up(board);
    if (wire->arrival == NEVER)
        wire->arrival = board->machine.now + wire->byte_us;
}

static void on_trouble(struct bufferevent *line, short what, void *board) {
    (void)what;
    say("the device on serial port %u has gone", port_of(board, line) + 1);
    require(bufferevent_disable(line, EV_READ | EV_WRITE) == 0);
}

static void attach(Posix *board, uint32_t port) {
    const int device =
        (int)boot_number(board, arena_format(board->arena, "serial%u", port + 1), -1);
    const int descriptor =
        (int)boot_number(board, arena_format(board->arena, "pty%u", port + 1), device);
    board->wires[port].arrival = NEVER;
    if (descriptor < 0)
        return;
    struct bufferevent *const line = board->wires[port].line =
        required(bufferevent_socket_new(board->events, descriptor, 0));
    board->hal.serial_self_paced |= (uint32_t)(device >= 0) << port;
    bufferevent_setcb(line, on_bytes, NULL, on_trouble, board);
    bufferevent_setwatermark(line, EV_READ, 0, BUFFER_LIMIT);
    require(bufferevent_enable(line, EV_READ) == 0);
}

void serial_install(Posix *board) {
    board->hal.serial_format = set_format;
    board->hal.serial_send = send_bytes;
    board->hal.serial_break = set_break;
    for (uint32_t port = 0; port < SERIAL_PORTS; port++)
        attach(board, port);
}
