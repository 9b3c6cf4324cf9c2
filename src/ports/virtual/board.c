#include "dsc/host.h"
#include "dsc/virtual.h"

enum {
    CONSOLE_SIZE = 64 * 1024,
    VIRTUAL_ADDRESS = 0x7B00A8C0
}; // 192.168.0.123, a board's default.

static bool erase(void *context, uint32_t offset) {
    memset(((VirtualBoard *)context)->flash_memory + offset, FLASH_ERASED, FLASH_SECTOR);
    return true;
}

static bool program(void *context, uint32_t offset, Bytes bytes) {
    uint8_t *const cells = ((VirtualBoard *)context)->flash_memory + offset;
    for (size_t i = 0; i < bytes.size; i++)
        cells[i] &= bytes.data[i];
    return true;
}

// SplitMix64.
static void fill_randomly(void *context, uint8_t *bytes, size_t size) {
    VirtualBoard *const board = context;
    for (size_t i = 0; i < size; i++) {
        uint64_t mixed = board->random_state += 0x9E3779B97F4A7C15U;
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
        bytes[i] = (uint8_t)(mixed >> 56);
    }
}

VirtualBoard *virtual_new(Arena *arena, const Board *board, Bytes image, uint32_t seed) {
    VirtualBoard *const made = NEW(arena, VirtualBoard);
    made->board = board;
    made->image = image;
    made->random_state = made->seed = seed;
    made->flash_memory = NEW_ARRAY(arena, uint8_t, store_settings_extent());
    made->flash =
        (Flash){.context = made, .memory = made->flash_memory, .erase = erase, .program = program};
    made->hal = (Hal){
        .context = made, .random = fill_randomly, .aes = host_aes, .hmac_sha256 = host_hmac_sha256};
    made->memory = (MachineMemory){NEW_ARRAY(arena, int32_t, MACHINE_DATA_WORDS),
                                   NEW_ARRAY(arena, Thread, THREAD_LIMIT), THREAD_LIMIT,
                                   NEW_ARRAY(arena, uint8_t, CONSOLE_SIZE), CONSOLE_SIZE};
    return made;
}

const char *virtual_boot(VirtualBoard *board) {
    static const uint8_t mac[MAC_SIZE] = {0x02, 0xD5, 0xC0, 0x00, 0x00, 0x01};
    Machine *const machine = &board->machine;
    const int64_t utc =
        machine->hal ? machine->boot_utc_us + (int64_t)machine->now : VIRTUAL_START_UTC_US;
    const Ports before = machine->ports;
    const bool has_run = machine->hal;
    store_open(&board->store, &board->flash);
    machine_init(machine, &board->hal, board->board, &board->store, board->memory);
    // What is wired to the board does not change when its power is cut.
    for (uint32_t line = 0; line < board->board->lines; line++)
        machine_set_input(machine, PORT_FIRST_LINE + line,
                          port_bit(before.inputs, PORT_FIRST_LINE + line));
    if (has_run)
        memcpy(machine->ports.analog, before.analog, sizeof before.analog);
    machine->boot_utc_us = utc;
    machine->address = VIRTUAL_ADDRESS;
    memcpy(machine->mac, mac, sizeof mac);
    machine->shuffle = board->seed * ROLLING_FACTOR;
    return machine_load(machine, board->image);
}
