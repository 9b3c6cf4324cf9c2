// The board's side of the link: first the raw bytes, then the same as messages, each after its
// size, in good frames.
#include "dsc/device.h"
#include "support/fuzz.h"

enum { STEP_LIMIT_US = 200 };

static void check_reply(void *context, Bytes frame) {
    (void)context;
    fuzz_require(frame.size <= FRAME_LIMIT_SIZE &&
                 bytes_find(bytes_after(frame, 1), 0) == frame.size - 2);
}

// A virtual board has only as much flash as its settings need.
static void give_whole_flash(VirtualBoard *board) {
    static uint8_t cells[8 * 1024 * 1024];
    board->flash.firmware_limit = FLASH_SECTOR;
    fuzz_require(store_flash_size(FLASH_SECTOR) <= sizeof cells);
    board->flash.memory = board->flash.context = board->flash_memory =
        memset(cells, 0, store_settings_extent());
}

void fuzz_one(Arena *arena, Bytes input) {
    VirtualBoard *const board =
        fuzz_run(arena, fuzz_site()->model.board, fuzz_site()->generated.image);
    Device device = {.machine = &board->machine};
    LinkServer server = {.store = &board->store,
                         .send = check_reply,
                         .extension = device_handle,
                         .extension_context = &device};
    uint8_t frame[FRAME_LIMIT_SIZE];
    device.server = &server;
    give_whole_flash(board);
    link_server_receive(&server, input);
    for (; input.size && input.data[0] < input.size;
         input = bytes_after(input, input.data[0] + 1U)) {
        link_server_receive(
            &server, (Bytes){frame, frame_encode((Bytes){input.data + 1, input.data[0]}, frame)});
        server.wants_reset = false;
        fuzz_require(store_confirm(&board->store));
        machine_run(&board->machine, board->machine.now + STEP_LIMIT_US);
    }
}
