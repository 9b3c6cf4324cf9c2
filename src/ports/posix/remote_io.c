// Mirrors the board's ports onto a real device. A thread does the waiting, and shares only
// `Mirror`.
#include "ports/posix/io_driver.h"
#include "ports/posix/posix.h"
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>

enum {
    POLL_MS = 20,
    RETRY_MS = 500,
    FIRST_READING_MS = 1000,
    SETTLING_US =
        200000, // For the program to restore its relays, so that they do not blink at boot.
    CHANGE_LIMIT = 64,
    CHANGE_ON = 0x80,
};

typedef struct {
    IoLevels wanted, seen;
    uint32_t inputs, analog; // How many of `seen` count.
    // Ports in the order that they changed, so that a pulse shorter than a poll still happens.
    uint8_t changes[CHANGE_LIMIT];
    size_t change_count;
    bool is_driving, is_ending;
} Mirror;

struct RemoteIo {
    const char *name;
    const IoDriver *driver;
    IoDevice device;
    pthread_t thread;
    pthread_mutex_t lock;
    Mirror mirror;
    int news, work; // Event counters, one for each direction.
    bool has_reported, has_set_lines;
};

static Mirror *lock(RemoteIo *io) {
    require(pthread_mutex_lock(&io->lock) == 0);
    return &io->mirror;
}

static void unlock(RemoteIo *io) {
    require(pthread_mutex_unlock(&io->lock) == 0);
}

static void await(int counter, int timeout_ms) {
    eventfd_t count = 0;
    if (poll(&(struct pollfd){.fd = counter, .events = POLLIN}, 1, timeout_ms) > 0)
        require(eventfd_read(counter, &count) == 0);
}

static Mirror take_orders(RemoteIo *io) {
    const Mirror orders = *lock(io);
    io->mirror.change_count = 0;
    unlock(io);
    return orders;
}

static bool drive(RemoteIo *io, uint32_t port, bool on) {
    const bool is_in_use = port <= io->device.relays || port - PORT_FIRST_LINE < io->device.outputs;
    return !is_in_use || io->driver->write(&io->device, port, on);
}

// Relays are read back and corrected, which also mends a device that restarted unnoticed. What
// goes off goes first, so that two relays that must never be on together are not.
static bool put_right(RemoteIo *io, const Mirror *orders, uint32_t found) {
    const bool sets_lines =
        !io->has_set_lines || orders->is_ending || orders->change_count == CHANGE_LIMIT;
    for (uint32_t level = 0; level <= 1; level++) {
        for (uint32_t i = 0; i < io->device.relays; i++)
            if ((orders->wanted.relays >> i & 1) == level && (found >> i & 1) != level &&
                !drive(io, i + 1, level))
                return false;
        for (uint32_t i = 0; sets_lines && i < io->device.outputs; i++)
            if ((orders->wanted.lines >> i & 1) == level && !drive(io, PORT_FIRST_LINE + i, level))
                return false;
    }
    return io->has_set_lines = true;
}

static bool exchange(RemoteIo *io, const Mirror *orders) {
    IoLevels seen = {0};
    for (size_t i = 0; i < orders->change_count; i++)
        if (!drive(io, orders->changes[i] % CHANGE_ON, orders->changes[i] / CHANGE_ON))
            return false;
    if (!io->driver->read(&io->device, &seen))
        return false;
    Mirror *const mirror = lock(io);
    mirror->seen = seen;
    mirror->inputs = io->device.inputs;
    mirror->analog = io->device.analog;
    unlock(io);
    require(eventfd_write(io->news, 1) == 0);
    return !orders->is_driving || put_right(io, orders, seen.relays);
}

// Returns true once the board has ended. Changes made while the link was down are not replayed.
static bool serve_connection(RemoteIo *io) {
    take_orders(io);
    io->has_set_lines = false;
    for (bool is_first = true;; is_first = false) {
        const Mirror orders = take_orders(io);
        if (!exchange(io, &orders))
            return false;
        if (is_first)
            say("%s is connected, with %u relays, %u inputs and %u analogue inputs", io->name,
                io->device.relays, io->device.inputs, io->device.analog);
        io->has_reported = false;
        if (orders.is_ending)
            return true;
        await(io->work, POLL_MS);
    }
}

static void *serve(void *context) {
    RemoteIo *const io = context;
    for (;;) {
        const bool has_ended = io->driver->connect(&io->device) && serve_connection(io);
        io->driver->disconnect(&io->device);
        if (has_ended)
            return NULL;
        if (!io->has_reported)
            say("no link to %s: %s; trying again", io->name, io->device.error.message);
        io->has_reported = true;
        if (take_orders(io).is_ending)
            return NULL;
        await(io->work, RETRY_MS);
    }
}

static void take_readings(Posix *board, int timeout_ms) {
    await(board->io->news, timeout_ms);
    Mirror *const shared = lock(board->io);
    shared->is_driving = board->machine.now >= SETTLING_US;
    const Mirror mirror = *shared;
    unlock(board->io);
    for (uint32_t i = 0; i < mirror.inputs; i++)
        world_set_input(board, PORT_FIRST_LINE + i, mirror.seen.lines >> i & 1);
    for (uint32_t i = 0; i < mirror.analog; i++)
        world_set_analog(board, i + 1, mirror.seen.analog[i]);
}

static void on_news(int descriptor, short what, void *board) {
    (void)descriptor, (void)what;
    pace_catch_up(board);
    take_readings(board, 0);
}

// The first reading comes before the program starts, so that an input that is on is no edge.
void remote_io_start(Posix *board) {
    const char *const name = boot_argument(board, "io", 0);
    IoDevice device = {.board = board->machine.board, .socket = -1};
    if (!name || !io_target_parse(name, &device.target, &device.error))
        return;
    RemoteIo *const io = board->io = NEW(board->arena, RemoteIo);
    *io = (RemoteIo){.name = name,
                     .driver = device.target.kind == IO_DS ? &ds_driver : &modbus_driver,
                     .device = device,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .news = eventfd(0, EFD_CLOEXEC),
                     .work = eventfd(0, EFD_CLOEXEC)};
    require(io->news >= 0 && io->work >= 0 && pthread_create(&io->thread, NULL, serve, io) == 0);
    watch_descriptor(board, io->news, on_news, board);
    take_readings(board, FIRST_READING_MS);
}

void remote_io_output(Posix *board, uint32_t port, bool on) {
    const bool is_relay = port <= PORT_LAST_RELAY;
    if (!board->io || (!is_relay && !board_has_line_port(board->machine.board, (int32_t)port)))
        return;
    const uint64_t bit = UINT64_C(1) << (port - (is_relay ? 1 : PORT_FIRST_LINE));
    Mirror *const mirror = lock(board->io);
    const bool is_change =
        on != (((is_relay ? mirror->wanted.relays : mirror->wanted.lines) & bit) != 0);
    if (is_change && is_relay)
        mirror->wanted.relays ^= (uint32_t)bit;
    if (is_change && !is_relay)
        mirror->wanted.lines ^= bit;
    if (is_change && mirror->is_driving && mirror->change_count < CHANGE_LIMIT)
        mirror->changes[mirror->change_count++] = (uint8_t)(port | (on ? CHANGE_ON : 0));
    unlock(board->io);
    if (is_change)
        require(eventfd_write(board->io->work, 1) == 0);
}

// Switching off drops the relays, as on a real board. After a reset the next boot takes them over.
void remote_io_finish(Posix *board) {
    if (!board->io)
        return;
    Mirror *const mirror = lock(board->io);
    if (board->exit == FIRMWARE_STOPPED)
        *mirror = (Mirror){.is_driving = true};
    mirror->is_ending = true;
    unlock(board->io);
    require(eventfd_write(board->io->work, 1) == 0 && pthread_join(board->io->thread, NULL) == 0);
}
