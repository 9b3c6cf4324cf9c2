// Imitates NOR flash, with its rules for erasing and writing, in the PSRAM of a board that has
// none.
#include "ports/cortex-m/chip.h"

extern uint8_t flash_cells[];

// The log has the top, and the store the rest.
enum { LOG_START = STORAGE_SIZE - CHIP_LOG_SIZE };

static bool is_inside(const void *cells, uint32_t offset, size_t size) {
    return (uint64_t)offset + size <= (cells == flash_cells ? LOG_START : CHIP_LOG_SIZE);
}

static bool erase(void *cells, uint32_t offset) {
    if (offset % FLASH_SECTOR || !is_inside(cells, offset, FLASH_SECTOR))
        return false;
    memset((uint8_t *)cells + offset, FLASH_ERASED, FLASH_SECTOR);
    return true;
}

static bool program(void *context, uint32_t offset, Bytes bytes) {
    uint8_t *const cells = context;
    if (!is_inside(cells, offset, bytes.size))
        return false;
    for (size_t i = 0; i < bytes.size; i++) {
        if (cells[offset + i] != FLASH_ERASED)
            return false;
        cells[offset + i] = bytes.data[i];
    }
    return true;
}

const Flash chip_flash = {flash_cells, flash_cells, FIRMWARE_LIMIT, erase,
                          program,     NULL,        CHIP_BANKS};
const Flash chip_log = {
    flash_cells + LOG_START, flash_cells + LOG_START, 0, erase, program, NULL, NULL};
