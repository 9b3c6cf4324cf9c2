// The lock and the flash files of a state folder, on Linux. The flash is read through a mapping.
// Writes do not use that, so that a full disk is an error and not a signal.
#include "emulator/bootloader.h"
#include "emulator/state.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

bool state_try_lock(Emulator *emulator, bool *is_locked, Error *error) {
    const char *const folder = emulator->options.state;
    const int lock = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (lock < 0)
        return FAIL(error, STATUS_BOARD, "cannot open %s: %s", folder, strerror(errno));
    *is_locked = flock(lock, LOCK_EX | LOCK_NB) == 0;
    const int cause = errno;
    if (*is_locked)
        emulator_lend(emulator, "lock", lock);
    else
        close(lock);
    return *is_locked || cause == EWOULDBLOCK ||
           FAIL(error, STATUS_BOARD, "cannot lock %s: %s", folder, strerror(cause));
}

static bool write_cells(FlashFile *file, uint32_t offset, Bytes cells) {
    return pwrite(file->descriptor, cells.data, cells.size, offset) == (ssize_t)cells.size;
}

static bool make_durable(void *file) {
    return fdatasync(((const FlashFile *)file)->descriptor) == 0;
}

bool flash_file_map(FlashFile *file, int descriptor, uint32_t size) {
    const void *const memory = mmap(NULL, size, PROT_READ, MAP_SHARED, descriptor, 0);
    flash_file_init(file, memory, write_cells, make_durable);
    file->descriptor = descriptor;
    return memory != MAP_FAILED;
}

bool state_open_flash(Emulator *emulator, StateFlash file, uint64_t *found_size, Error *error) {
    const int descriptor =
        emulator_lend(emulator, file.key, open(file.path, O_RDWR | O_CREAT | O_CLOEXEC, 0600));
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0 ||
        (!status.st_size && ftruncate(descriptor, file.size) != 0))
        return FAIL(error, STATUS_BOARD, "cannot write %s: %s", file.path, strerror(errno));
    *found_size = status.st_size ? (uint64_t)status.st_size : file.size;
    return flash_file_map(file.opened, descriptor, file.size) ||
           FAIL(error, STATUS_BOARD, "cannot map %s: %s", file.path, strerror(errno));
}
