// The hooks that need no service of their own: ports, console, faults and chance.
#include "dsc/files.h"
#include "ports/posix/posix.h"
#include <errno.h>
#include <unistd.h>

static void fill_randomly(void *context, uint8_t *bytes, size_t size) {
    (void)context;
    require(host_random(bytes, size));
}

static void trace_change(Posix *board, uint32_t port, bool level) {
    if (board->trace < 0)
        return;
    Arena arena = arena_like(board->arena);
    Buffer text = {.arena = &arena};
    const uint64_t now = board->epoch ? board->epoch + board->machine.now : host_monotonic_us();
    trace_write_change(now - board->trace_start, port, level, &text);
    if (!descriptor_write(board->trace, buffer_bytes(&text))) {
        say("cannot write the trace, which ends here: %s", strerror(errno));
        board->trace = -1;
    }
    arena_free(&arena);
}

static void on_port_changed(void *board, uint32_t port, bool output, bool level) {
    trace_change(board, port, level);
    remote_io_output(board, port, output);
}

static void on_console(void *context, Bytes text) {
    if (((const Posix *)context)->shows_console)
        print_safely(STDERR_FILENO, text);
}

static void on_fault(void *context, Fault fault) {
    const Posix *const board = context;
    Arena arena = arena_like(board->arena);
    say("%s", fault_description(&arena, &board->debug, fault));
    arena_free(&arena);
}

void world_install(Posix *board) {
    board->trace = (int)boot_number(board, "trace", -1);
    board->trace_start = (uint64_t)boot_number(board, "trace-start", 0);
    board->shows_console = boot_number(board, "console", 0);
    board->hal = (Hal){.context = board,
                       .random = fill_randomly,
                       .port_changed = on_port_changed,
                       .console = on_console,
                       .fault = on_fault,
                       .aes = host_aes,
                       .hmac_sha256 = host_hmac_sha256};
}

void world_restore_inputs(Posix *board) {
    for (uint32_t port = 1; port <= PORT_LAST; port++) {
        machine_set_input(&board->machine, port, board->retained->inputs[port]);
        if (board->retained->analog[port])
            machine_set_analog(&board->machine, port, board->retained->analog[port] - 1);
    }
}

void world_set_input(Posix *board, uint32_t port, bool active) {
    board->retained->inputs[(uint8_t)port] = active;
    machine_set_input(&board->machine, port, active);
}

void world_set_analog(Posix *board, uint32_t port, int32_t value) {
    board->retained->analog[(uint8_t)port] = MIN(MAX(value, 0), INT16_MAX) + 1;
    machine_set_analog(&board->machine, port, value);
}

void world_finish(Posix *board) {
    const Ports *const ports = &board->machine.ports;
    for (uint32_t port = 1; port <= PORT_LAST; port++)
        if (port_bit(ports->outputs, port) || port_bit(ports->inputs, port))
            trace_change(board, port, false);
}
