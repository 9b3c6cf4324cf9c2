// Builds and boots a board that exists only in memory, with repeatable random numbers.
#include "dsc/ports/virtual.h"

enum { CONSOLE_SIZE = 64 * 1024 };
// A board's defaults: 192.168.0.123, 255.255.255.0 and 192.168.0.1.
enum { VIRTUAL_ADDRESS = 0x7B00A8C0, VIRTUAL_MASK = 0x00FFFFFF, VIRTUAL_GATEWAY = 0x0100A8C0 };

static bool erase(void *cells, uint32_t offset) {
    memset((uint8_t *)cells + offset, FLASH_ERASED, FLASH_SECTOR);
    return true;
}

static bool program(void *cells, uint32_t offset, Bytes bytes) {
    for (size_t i = 0; i < bytes.size; i++)
        ((uint8_t *)cells)[offset + i] &= bytes.data[i];
    return true;
}

static Flash flash_in(uint8_t *cells) {
    return (Flash){.context = cells, .memory = cells, .erase = erase, .program = program};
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
    made->flash = flash_in(made->flash_memory);
    made->log_flash = flash_in(NEW_ARRAY(arena, uint8_t, LOG_SIZE));
    made->hal = (Hal){
        .context = made, .random = fill_randomly, .aes = os_aes, .hmac_sha256 = os_hmac_sha256};
    made->memory = (MachineMemory){NEW_ARRAY(arena, int32_t, MACHINE_DATA_WORDS),
                                   NEW_ARRAY(arena, Thread, THREAD_LIMIT), THREAD_LIMIT,
                                   NEW_ARRAY(arena, uint8_t, CONSOLE_SIZE), CONSOLE_SIZE};
    made->machine = (Machine){.boot_utc_us = VIRTUAL_START_UTC_US,
                              .address = VIRTUAL_ADDRESS,
                              .mask = VIRTUAL_MASK,
                              .gateway = VIRTUAL_GATEWAY,
                              .routes = NEW_ARRAY(arena, uint16_t, image.size)};
    return made;
}

const char *virtual_boot(VirtualBoard *board) {
    static const uint8_t mac[MAC_SIZE] = {0x02, 0xD5, 0xC0, 0x00, 0x00, 0x01};
    Machine *const machine = &board->machine;
    const Machine before = *machine;
    store_open(&board->store, &board->flash);
    machine_init(machine, &board->hal, board->board, &board->store, board->memory);
    // What is wired to the board does not change when its power is cut.
    for (uint32_t line = 0; line < board->board->lines; line++)
        machine_set_input(machine, PORT_FIRST_LINE + line,
                          port_bit(before.ports.inputs, PORT_FIRST_LINE + line));
    if (before.hal)
        memcpy(machine->ports.analog, before.ports.analog, sizeof before.ports.analog);
    machine->boot_utc_us = before.boot_utc_us ? before.boot_utc_us + (int64_t)before.now : 0;
    machine->address = before.address;
    machine->routes = before.routes;
    machine->mask = before.mask;
    machine->gateway = before.gateway;
    machine->log = (Log){.flash = &board->log_flash, .size = LOG_SIZE};
    memcpy(machine->mac, mac, sizeof mac);
    machine->shuffle = board->seed * ROLLING_FACTOR;
    return machine_load(machine, board->image);
}
