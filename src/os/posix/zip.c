// Writes and reads zip files in memory, with libzip.
#include "dsc/os/os.h"
#include "os/posix/on_demand.h"

enum { FIRST_DOS_DATE = 0x21, READABLE_FILE = 0100644 };

static bool add_entry(zip_t *archive, const ZipEntry *entry) {
    zip_source_t *const source =
        libzip()->zip_source_buffer(archive, entry->contents.data, entry->contents.size, 0);
    const zip_int64_t added = source ? libzip()->zip_file_add(archive, entry->name, source, 0) : -1;
    if (added < 0) {
        libzip()->zip_source_free(source);
        return false;
    }
    const zip_uint64_t index = (zip_uint64_t)added;
    return libzip()->zip_set_file_compression(archive, index, ZIP_CM_STORE, 0) == 0 &&
           libzip()->zip_file_set_dostime(archive, index, 0, FIRST_DOS_DATE, 0) == 0 &&
           libzip()->zip_file_set_external_attributes(archive, index, 0, ZIP_OPSYS_UNIX,
                                                      (zip_uint32_t)READABLE_FILE << 16) == 0;
}

static bool write_archive(zip_source_t *memory, const ZipEntry *entries, size_t count) {
    zip_t *const archive = libzip()->zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    if (!archive)
        return false;
    libzip()->zip_source_keep(memory);
    size_t added = 0;
    while (added < count && add_entry(archive, &entries[added]))
        added++;
    const bool written = added == count && libzip()->zip_close(archive) == 0;
    if (!written)
        libzip()->zip_discard(archive);
    return written;
}

static bool read_back(zip_source_t *memory, Buffer *zip) {
    zip_stat_t status;
    if (libzip()->zip_source_stat(memory, &status) != 0 || libzip()->zip_source_open(memory) != 0)
        return false;
    const bool whole = libzip()->zip_source_read(memory, buffer_extend(zip, (size_t)status.size),
                                                 status.size) == (zip_int64_t)status.size;
    return libzip()->zip_source_close(memory) == 0 && whole;
}

bool os_zip_pack(const ZipEntry *entries, size_t count, Buffer *zip) {
    zip_source_t *const memory = libzip()->zip_source_buffer_create(NULL, 0, 0, NULL);
    const bool made = memory && write_archive(memory, entries, count) && read_back(memory, zip);
    libzip()->zip_source_free(memory);
    return made;
}

static ZipResult read_entry(Arena *arena, zip_t *archive, const char *name, size_t limit,
                            Bytes *contents) {
    zip_stat_t status;
    if (libzip()->zip_stat(archive, name, 0, &status) != 0)
        return ZIP_NO_ENTRY;
    if (status.size > limit)
        return ZIP_TOO_LARGE;
    uint8_t *const data = NEW_ARRAY(arena, uint8_t, (size_t)status.size + 1);
    zip_file_t *const file = libzip()->zip_fopen(archive, name, 0);
    // Asking for one byte more reaches the end, which is where libzip checks the CRC.
    const bool whole =
        file && libzip()->zip_fread(file, data, status.size + 1) == (zip_int64_t)status.size &&
        libzip()->zip_fread(file, data + status.size, 1) == 0;
    *contents = (Bytes){data, (size_t)status.size};
    return file && libzip()->zip_fclose(file) == 0 && whole ? ZIP_FOUND : ZIP_DAMAGED;
}

ZipResult os_zip_read(Arena *arena, Bytes zip, const char *name, size_t limit, Bytes *contents) {
    zip_source_t *const memory = libzip()->zip_source_buffer_create(zip.data, zip.size, 0, NULL);
    zip_t *const archive = memory ? libzip()->zip_open_from_source(memory, ZIP_RDONLY, NULL) : NULL;
    if (!archive) {
        libzip()->zip_source_free(memory);
        return ZIP_NO_ARCHIVE;
    }
    const ZipResult result = read_entry(arena, archive, name, limit, contents);
    libzip()->zip_discard(archive);
    return result;
}
