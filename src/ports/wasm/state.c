// The lock and the flash files of a state folder. The flash is kept in memory, and written through.
#include "emulator/state.h"
#include "ports/wasm/wasm.h"

bool state_try_lock(Emulator *emulator, bool *is_locked, Error *error) {
    const int result = carrier_lock(emulator->options.state);
    *is_locked = result > 0;
    return result != CARRIER_FAILED || FAIL(error, STATUS_BOARD, "cannot lock %s: %s",
                                            emulator->options.state, failure_of(result));
}

static bool write_cells(FlashFile *file, uint32_t offset, Bytes cells) {
    if (carrier_flash_write(file->descriptor, offset, cells.data, cells.size) == CARRIER_FAILED)
        return false;
    memcpy((uint8_t *)file->flash.memory + offset, cells.data, cells.size);
    return true;
}

static bool make_durable(void *file) {
    return carrier_flash_sync(((const FlashFile *)file)->descriptor) != CARRIER_FAILED;
}

bool state_open_flash(Emulator *emulator, StateFlash file, uint64_t *found_size, Error *error) {
    const int index = file.opened == &emulator->log;
    uint8_t *const memory = NEW_ARRAY(emulator->arena, uint8_t, file.size);
    const double found = carrier_flash_open(index, file.path, memory, file.size);
    if (found == CARRIER_FAILED)
        return FAIL(error, STATUS_BOARD, "cannot write %s: %s", file.path, failure_of(found));
    *found_size = (uint64_t)found;
    flash_file_init(file.opened, memory, write_cells, make_durable);
    file.opened->descriptor = index;
    return true;
}
