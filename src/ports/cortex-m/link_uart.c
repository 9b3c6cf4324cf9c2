// Serves the link to dsc on a UART, and fills in the board's greeting.
#include "ports/cortex-m/chip.h"
#include "ports/cortex-m/registers.h"

enum { LINK_BAUD = 115200, PATIENCE_CYCLES = CLOCK_HZ / 5 };

const Board *strapped_board(void) {
    const Board *const board = board_named(straps.model);
    return board ? board : board_named(DEFAULT_BOARD);
}

// A host that has stopped reading loses the reply, and must not stop the program.
static void send_frame(void *context, Bytes frame) {
    (void)context;
    const uint32_t started = cycle_counter;
    for (size_t sent = 0; sent < frame.size;) {
        if (uart_write(LINK_UART, frame.data[sent]))
            sent++;
        else if (cycle_counter - started > PATIENCE_CYCLES)
            return;
    }
}

// The window is one frame, because the UART's ring could not hold a second.
void link_open(LinkServer *server, Store *store) {
    server->store = store;
    server->send = send_frame;
    server->hello = (Hello){.board = strapped_board()->id,
                            .port = PORT_NAME,
                            .window = 1,
                            .thread_limit = CORTEX_THREAD_LIMIT,
                            .data_size = CHIP_DATA_SIZE,
                            .mac = {0x02, 0xD5}};
    put32(server->hello.mac + 2, straps.serial_number);
    uart_open(LINK_UART, CLOCK_HZ / LINK_BAUD);
}

void restart_on_purpose(void) {
    const uint32_t started = cycle_counter;
    while (uart_is_sending(LINK_UART) && cycle_counter - started < PATIENCE_CYCLES)
        continue;
    retained.failed_starts = 0;
    chip_reset();
}

// Reads one frame at most, so that a busy host cannot starve the program.
void link_serve(LinkServer *server) {
    uint8_t byte = 1;
    for (size_t count = 0; byte && count < FRAME_LIMIT_SIZE && uart_read(LINK_UART, &byte); count++)
        link_server_receive(server, (Bytes){&byte, 1});
    if (server->wants_reset)
        restart_on_purpose();
}
