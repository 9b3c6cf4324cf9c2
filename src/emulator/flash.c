// Reads go through a mapping. Writes do not, so that a full disk is an error and not a signal.
#include "dsc/emulation.h"
#include "dsc/store.h"
#include <sys/mman.h>
#include <unistd.h>

static bool write_at(const FlashFile *file, uint32_t offset, const uint8_t *cells, size_t size) {
    return pwrite(file->descriptor, cells, size, offset) == (ssize_t)size;
}

static bool erase(void *file, uint32_t offset) {
    uint8_t cells[FLASH_SECTOR];
    memset(cells, FLASH_ERASED, sizeof cells);
    return offset % FLASH_SECTOR == 0 && write_at(file, offset, cells, sizeof cells);
}

static bool program(void *context, uint32_t offset, Bytes bytes) {
    const FlashFile *const file = context;
    uint8_t cells[FLASH_SECTOR];
    for (; bytes.size; bytes = bytes_after(bytes, sizeof cells), offset += sizeof cells) {
        const size_t size = MIN(bytes.size, sizeof cells);
        for (size_t i = 0; i < size; i++)
            cells[i] = file->flash.memory[offset + i] & bytes.data[i];
        if (!write_at(file, offset, cells, size))
            return false;
    }
    return true;
}

static bool make_durable(void *file) {
    return fdatasync(((const FlashFile *)file)->descriptor) == 0;
}

bool flash_file_map(FlashFile *file, int descriptor) {
    const void *const memory =
        mmap(NULL, store_flash_size(POSIX_FIRMWARE_LIMIT), PROT_READ, MAP_SHARED, descriptor, 0);
    *file =
        (FlashFile){{file, memory, POSIX_FIRMWARE_LIMIT, erase, program, make_durable}, descriptor};
    return memory != MAP_FAILED;
}
