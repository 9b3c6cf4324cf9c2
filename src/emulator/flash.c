// Gives a file the rules of a flash chip: erasing sets a sector, and programming only clears bits.
#include "dsc/emulator/emulation.h"

static bool erase(void *context, uint32_t offset) {
    FlashFile *const file = context;
    uint8_t cells[FLASH_SECTOR];
    memset(cells, FLASH_ERASED, sizeof cells);
    return offset % FLASH_SECTOR == 0 && file->write(file, offset, (Bytes){cells, sizeof cells});
}

static bool program(void *context, uint32_t offset, Bytes bytes) {
    FlashFile *const file = context;
    uint8_t cells[FLASH_SECTOR];
    for (; bytes.size; bytes = bytes_after(bytes, sizeof cells), offset += sizeof cells) {
        const size_t size = MIN(bytes.size, sizeof cells);
        for (size_t i = 0; i < size; i++)
            cells[i] = file->flash.memory[offset + i] & bytes.data[i];
        if (!file->write(file, offset, (Bytes){cells, size}))
            return false;
    }
    return true;
}

void flash_file_init(FlashFile *file, const uint8_t *memory, CellWriter *write,
                     bool (*sync)(void *file)) {
    *file =
        (FlashFile){{file, memory, POSIX_FIRMWARE_LIMIT, erase, program, sync, NULL}, write, -1};
}
