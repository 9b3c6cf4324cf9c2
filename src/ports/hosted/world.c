// The hooks that need no service of their own: ports, console, faults and random numbers.
#include "dsc/base/trace.h"
#include "dsc/os/console.h"
#include "dsc/os/files.h"
#include "dsc/symbols/faults.h"
#include "ports/hosted/hosted.h"

static void fill_randomly(void *context, uint8_t *bytes, size_t size) {
    (void)context;
    require(os_random(bytes, size));
}

static void trace_change(Hosted *board, uint32_t port, bool level) {
    if (board->trace < 0)
        return;
    Arena arena = arena_like(board->arena);
    Buffer text = {.arena = &arena};
    const uint64_t now = board->epoch ? board->epoch + board->machine.now : os_monotonic_us();
    trace_write_change(now - board->trace_start, port, level, &text);
    const char *const failure = platform_write_trace(board->trace, buffer_bytes(&text));
    if (failure) {
        say("cannot write the trace, which ends here: %s", failure);
        board->trace = -1;
    }
    arena_free(&arena);
}

static void on_port_changed(void *board, uint32_t port, bool output, bool level) {
    trace_change(board, port, level);
    remote_io_output(board, port, output);
}

static void on_console(void *context, Bytes text) {
    if (((const Hosted *)context)->shows_console)
        print_safely(STANDARD_ERROR, text);
}

static void on_fault(void *context, Fault fault) {
    const Hosted *const board = context;
    Arena arena = arena_like(board->arena);
    say("%s", fault_description(&arena, &board->debug, fault));
    arena_free(&arena);
}

static void set_input_for_link(void *board, uint32_t port, bool is_analog, int32_t value) {
    if (is_analog)
        world_set_analog(board, port, value);
    else
        world_set_input(board, port, value != 0);
}

void world_install(Hosted *board) {
    board->trace = (int)boot_number(board, "trace", -1);
    board->trace_start = (uint64_t)boot_number(board, "trace-start", 0);
    board->shows_console = boot_number(board, "console", 0);
    board->device.set_input = boot_argument(board, "io", 0) ? NULL : set_input_for_link;
    board->hal = (Hal){.context = board,
                       .random = fill_randomly,
                       .port_changed = on_port_changed,
                       .console = on_console,
                       .fault = on_fault,
                       .aes = os_aes,
                       .hmac_sha256 = os_hmac_sha256};
}

void world_restore_inputs(Hosted *board) {
    for (uint32_t port = 1; port <= PORT_LAST; port++) {
        machine_set_input(&board->machine, port, board->retained->inputs[port]);
        if (board->retained->analog[port])
            machine_set_analog(&board->machine, port, board->retained->analog[port] - 1);
    }
}

void world_set_input(Hosted *board, uint32_t port, bool active) {
    board->retained->inputs[(uint8_t)port] = active;
    machine_set_input(&board->machine, port, active);
}

void world_set_analog(Hosted *board, uint32_t port, int32_t value) {
    board->retained->analog[(uint8_t)port] = MIN(MAX(value, 0), INT16_MAX) + 1;
    machine_set_analog(&board->machine, port, value);
}

bool world_has_usb_cable(const Hosted *board) {
    return !board->retained->usb_is_unplugged && platform_has_usb_cable(board);
}

void world_finish(Hosted *board) {
    const Ports *const ports = &board->machine.ports;
    for (uint32_t port = 1; port <= PORT_LAST; port++)
        if (port_bit(ports->outputs, port) || port_bit(ports->inputs, port))
            trace_change(board, port, false);
}
