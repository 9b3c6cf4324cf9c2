// The program's serial ports, 1 to 3. A pty and the front panel have no speed, so bytes from them
// are fed to the program at the baud rate.
#include "dsc/os/console.h"
#include "ports/hosted/hosted.h"

enum { BUFFER_LIMIT = 64 * 1024, HANDSHAKE_BACKLOG = 1024, NS_PER_US = 1000 };

static bool is_real(const Hosted *board, uint32_t port) {
    return board->hal.serial_self_paced >> port & 1;
}

static void log_byte(Hosted *board, uint32_t port, uint8_t byte, bool is_sent) {
    board->serial_log[board->serial_logged++ % SERIAL_LOG_SIZE] =
        (SerialNote){(uint8_t)port, byte, is_sent};
}

static bool has_handshake(const Hosted *board, uint32_t port) {
    return board->machine.serial[port].format.has_handshake;
}

// A real sender may use one stop bit, whatever the program does.
static void set_pace(Hosted *board, uint32_t port, SerialFormat format) {
    format.stop_bits = is_real(board, port) ? 1 : format.stop_bits;
    board->wires[port].byte_us =
        serial_bits_ns(&format, serial_character_bits(&format)) / NS_PER_US;
}

static void say_format_is_refused(uint32_t port, const char *failure) {
    say("serial port %u cannot take the program's format: %s", port + 1, failure);
}

static void set_format(void *context, uint32_t port, SerialFormat format) {
    Hosted *const board = context;
    const char *const failure =
        is_real(board, port) ? line_set_format(board->wires[port].line, format) : NULL;
    set_pace(board, port, format);
    if (failure)
        say_format_is_refused(port, failure);
}

// A program may try again and again, so a refusal is said once.
static bool configure(void *context, uint32_t port, SerialFormat format) {
    Hosted *const board = context;
    SerialWire *const wire = &board->wires[port];
    const char *failure = is_real(board, port) ? line_set_format(wire->line, format) : NULL;
    if (is_real(board, port) && !failure)
        failure = line_check_format(wire->line, format);
    set_pace(board, port, format);
    if (failure && !wire->has_been_refused)
        say_format_is_refused(port, failure);
    wire->has_been_refused = failure;
    return !failure;
}

// The system obeys CTS itself, so a far end that says "wait" shows here as a backlog.
static bool is_held(void *context, uint32_t port) {
    const SerialWire *const wire = &((const Hosted *)context)->wires[port];
    return wire->line && !wire->has_gone && channel_unsent(wire->line) > HANDSHAKE_BACKLOG;
}

static int32_t count_errors(void *context, uint32_t port, SerialError kind) {
    const Hosted *const board = context;
    const SerialWire *const wire = &board->wires[port];
    uint32_t counts[SERIAL_ERROR_KINDS];
    uint32_t count = kind == SERIAL_OVERRUNS ? wire->lost_input : 0;
    if (is_real(board, port) && line_count_errors(wire->line, counts))
        count += counts[kind] - wire->errors_at_boot[kind];
    else if (is_real(board, port) && kind != SERIAL_OVERRUNS)
        return SERIAL_ERRORS_UNKNOWN;
    return (int32_t)MIN(count, INT32_MAX);
}

// Like a wire that nobody listens to, a pty keeps no more than the kernel does. With the handshake
// on, the core stops sending before the backlog grows far.
static bool put_on_line(const Hosted *board, uint32_t port, Bytes bytes) {
    Channel *const line = board->wires[port].line;
    const size_t backlog = channel_unsent(line);
    if (!is_real(board, port) && !has_handshake(board, port) && !backlog)
        return line_write_now(line, bytes);
    const bool has_room = backlog < BUFFER_LIMIT || has_handshake(board, port);
    if (has_room)
        channel_write(line, bytes);
    return has_room;
}

static void send_bytes(void *context, uint32_t port, Bytes bytes) {
    Hosted *const board = context;
    SerialWire *const wire = &board->wires[port];
    for (size_t i = 0; i < bytes.size; i++)
        log_byte(board, port, bytes.data[i], true);
    if (!wire->line || wire->has_gone || put_on_line(board, port, bytes))
        return;
    if (!wire->has_lost_output)
        say("serial port %u is losing bytes that the program sends: nothing takes them", port + 1);
    wire->has_lost_output = true;
}

static void set_break(void *context, uint32_t port, bool active) {
    const Hosted *const board = context;
    const char *const failure =
        is_real(board, port) ? line_set_break(board->wires[port].line, active) : NULL;
    if (failure && active)
        say("serial port %u cannot send a break: %s", port + 1, failure);
}

static bool has_room(const Hosted *board, uint32_t port) {
    const Fifo *const fifo = &board->machine.serial[port].received;
    return fifo->count < fifo->size;
}

static void receive(Hosted *board, uint32_t port, uint8_t byte) {
    SerialWire *const wire = &board->wires[port];
    if (!has_room(board, port) && wire->lost_input < INT32_MAX && wire->lost_input++ == 0)
        say("serial port %u is losing bytes that arrive: its FIFO of %u is full", port + 1,
            (unsigned)board->machine.serial[port].received.size);
    log_byte(board, port, byte, false);
    machine_serial_arrived(&board->machine, port, (Bytes){&byte, 1});
}

static bool asks_to_wait(const Hosted *board, uint32_t port) {
    return has_handshake(board, port) && !has_room(board, port);
}

// A device's bytes have already taken their time, but its driver hands them over in bursts. So they
// pass at once while the FIFO has room, and are lost no sooner than they would be on a wire.
static uint64_t deliver_to(Hosted *board, uint32_t port) {
    SerialWire *const wire = &board->wires[port];
    const uint64_t now = board->machine.now;
    uint8_t byte = 0;
    if (wire->arrival == NEVER)
        return NEVER;
    while ((wire->arrival <= now || (is_real(board, port) && has_room(board, port))) &&
           !asks_to_wait(board, port) && channel_read(wire->line, &byte, 1) == 1) {
        receive(board, port, byte);
        wire->arrival += wire->byte_us;
    }
    if (!wire->has_gone)
        throttle_input(wire->line, BUFFER_LIMIT);
    if (!channel_unread(wire->line))
        return wire->arrival = NEVER;
    if (!asks_to_wait(board, port))
        return MIN(wire->arrival, now + MAX(wire->byte_us, 1));
    // Only the program can make room, and this is called again whenever it has run.
    wire->arrival = MAX(wire->arrival, now);
    return NEVER;
}

static uint64_t deliver_typed(Hosted *board, uint32_t port) {
    TypedBytes *const typed = &board->wires[port].typed;
    const uint64_t now = board->machine.now;
    while (typed->count && typed->arrival <= now && !asks_to_wait(board, port)) {
        receive(board, port, typed->bytes[0]);
        memmove(typed->bytes, typed->bytes + 1, --typed->count);
        typed->arrival += board->wires[port].byte_us;
    }
    if (typed->count && !asks_to_wait(board, port))
        return typed->arrival;
    typed->arrival = MAX(typed->arrival, now);
    return NEVER;
}

bool serial_can_receive(const Hosted *board, uint32_t port) {
    return port < SERIAL_PORTS && board->machine.serial[port].received.size;
}

bool serial_type(Hosted *board, uint32_t port, Bytes bytes, Error *error) {
    TypedBytes *const typed = &board->wires[port].typed;
    pace_catch_up(board);
    if (bytes.size > SERIAL_TYPED_LIMIT - typed->count)
        return FAIL(error, STATUS_PROJECT,
                    "nothing was sent: at most %d bytes can wait for serial port %u",
                    SERIAL_TYPED_LIMIT, port + 1);
    if (!typed->count)
        typed->arrival = board->machine.now + board->wires[port].byte_us;
    for (size_t i = 0; i < bytes.size; i++)
        typed->bytes[typed->count++] = bytes.data[i];
    return true;
}

uint64_t serial_deliver(Hosted *board) {
    uint64_t next = NEVER;
    for (uint32_t port = 0; port < SERIAL_PORTS; port++) {
        const uint64_t arrival = deliver_to(board, port);
        const uint64_t typed_arrival = deliver_typed(board, port);
        next = MIN(next, MIN(arrival, typed_arrival));
    }
    return next;
}

static uint32_t port_of(const Hosted *board, const Channel *line) {
    uint32_t port = 0;
    while (port + 1 < SERIAL_PORTS && board->wires[port].line != line)
        port++;
    return port;
}

static void on_bytes(Channel *line, void *context) {
    Hosted *const board = context;
    SerialWire *const wire = &board->wires[port_of(board, line)];
    throttle_input(line, BUFFER_LIMIT);
    pace_catch_up(board);
    if (wire->arrival == NEVER)
        wire->arrival = board->machine.now + wire->byte_us;
}

static void on_trouble(Channel *line, ChannelChange change, const char *cause, void *context) {
    Hosted *const board = context;
    const uint32_t port = port_of(board, line);
    (void)change, (void)cause;
    say("the device on serial port %u has gone; restart dsc once it is back", port + 1);
    board->wires[port].has_gone = true;
    line_abandon(line);
}

static void attach(Hosted *board, uint32_t port) {
    static const ChannelHandler handler = {.on_bytes = on_bytes, .on_change = on_trouble};
    const int device =
        (int)boot_number(board, arena_format(board->arena, "serial%u", port + 1), -1);
    const int handle =
        (int)boot_number(board, arena_format(board->arena, "pty%u", port + 1), device);
    board->wires[port].arrival = NEVER;
    if (handle < 0)
        return;
    Channel *const line = board->wires[port].line = line_attach(board, handle);
    board->hal.serial_self_paced |= (uint32_t)(device >= 0) << port;
    // The device outlasts a reset, and so would a break that the last boot had begun.
    set_break(board, port, false);
    line_count_errors(line, board->wires[port].errors_at_boot);
    channel_set_handler(line, &handler, board);
    channel_set_reading(line, true);
}

void serial_install(Hosted *board) {
    board->hal.serial_format = set_format;
    board->hal.serial_send = send_bytes;
    board->hal.serial_break = set_break;
    board->hal.serial_configure = configure;
    board->hal.serial_is_held = is_held;
    board->hal.serial_errors = count_errors;
    for (uint32_t port = 0; port < SERIAL_PORTS; port++)
        attach(board, port);
}
