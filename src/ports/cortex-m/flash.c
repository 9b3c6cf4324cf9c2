// The board has no flash, so its PSRAM stands in, and is held to the rules of NOR flash.
#include "ports/cortex-m/chip.h"

extern uint8_t flash_cells[];

static bool is_inside(uint32_t offset, size_t size) {
    return (uint64_t)offset + size <= store_flash_size(FIRMWARE_LIMIT);
}

static bool erase(void *context, uint32_t offset) {
    (void)context;
    if (offset % FLASH_SECTOR || !is_inside(offset, FLASH_SECTOR))
        return false;
    memset(flash_cells + offset, FLASH_ERASED, FLASH_SECTOR);
    return true;
}

static bool program(void *context, uint32_t offset, Bytes bytes) {
    (void)context;
    if (!is_inside(offset, bytes.size))
        return false;
    for (size_t i = 0; i < bytes.size; i++) {
        if (flash_cells[offset + i] != FLASH_ERASED)
            return false;
        flash_cells[offset + i] = bytes.data[i];
    }
    return true;
}

const Flash chip_flash = {
    .memory = flash_cells, .firmware_limit = FIRMWARE_LIMIT, .erase = erase, .program = program};
