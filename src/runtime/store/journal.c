// A record is: | "DSJ1" | CRC-32 of the rest | sequence | size | contents |
#include "runtime/journal.h"

#include "dsc/checksum.h"

#define RECORD_MAGIC 0x314A5344U

enum { CRC_AT = 4, SEQUENCE_AT = 8, SIZE_AT = 12 };

bool flash_erase_range(const Flash *flash, uint32_t start, uint32_t size) {
    for (uint32_t at = start; at < start + size; at += FLASH_SECTOR)
        if (!flash->erase(flash->context, at))
            return false;
    return true;
}

bool flash_write(const Flash *flash, uint32_t offset, Bytes bytes) {
    return !bytes.size || (flash->program(flash->context, offset, bytes) &&
                           bytes_equal((Bytes){flash->memory + offset, bytes.size}, bytes));
}

bool flash_sync(const Flash *flash) {
    return !flash->sync || flash->sync(flash->context);
}

static uint32_t cell_offset(Journal journal, uint32_t cell) {
    return journal.start + cell * journal.cell_size;
}

static bool is_whole(const uint8_t *record, uint32_t cell_size) {
    const uint32_t size = get32(record + SIZE_AT);
    return get32(record) == RECORD_MAGIC && size <= cell_size - JOURNAL_HEADER_SIZE &&
           checksum_crc(0, (Bytes){record + SEQUENCE_AT, JOURNAL_HEADER_SIZE - SEQUENCE_AT +
                                                             size}) == get32(record + CRC_AT);
}

// Sequence numbers start at 1, so 0 means no record. They never wrap: the flash wears out first.
typedef struct {
    uint32_t sequence, cell;
} Newest;

static Newest find_newest(const Flash *flash, Journal journal) {
    Newest newest = {0};
    for (uint32_t cell = journal.cell_count; cell--;) {
        const uint8_t *const record = flash->memory + cell_offset(journal, cell);
        const uint32_t sequence = get32(record + SEQUENCE_AT);
        if (sequence > newest.sequence && is_whole(record, journal.cell_size))
            newest = (Newest){sequence, cell};
    }
    return newest;
}

Bytes journal_read(const Flash *flash, Journal journal) {
    const Newest newest = find_newest(flash, journal);
    const uint8_t *const record = flash->memory + cell_offset(journal, newest.cell);
    return newest.sequence ? (Bytes){record + JOURNAL_HEADER_SIZE, get32(record + SIZE_AT)}
                           : (Bytes){0};
}

static bool is_erased(const uint8_t *bytes, uint32_t size) {
    while (size && bytes[size - 1] == FLASH_ERASED)
        size--;
    return size == 0;
}

// Passes over cells that a torn write has spoilt, as far as the start of the next sector.
static uint32_t next_free_offset(const Flash *flash, Journal journal, Newest newest) {
    uint32_t cell = newest.sequence ? newest.cell + 1 : 0;
    while (cell_offset(journal, cell) % FLASH_SECTOR &&
           !is_erased(flash->memory + cell_offset(journal, cell), journal.cell_size))
        cell++;
    return cell_offset(journal, cell < journal.cell_count ? cell : 0);
}

bool journal_append(const Flash *flash, Journal journal, Bytes contents) {
    const Newest newest = find_newest(flash, journal);
    const uint32_t offset = next_free_offset(flash, journal, newest);
    uint8_t header[JOURNAL_HEADER_SIZE];
    put32(header, RECORD_MAGIC);
    put32(header + SEQUENCE_AT, newest.sequence + 1);
    put32(header + SIZE_AT, (uint32_t)contents.size);
    put32(header + CRC_AT,
          checksum_crc(checksum_crc(0, (Bytes){header + SEQUENCE_AT, sizeof header - SEQUENCE_AT}),
                       contents));
    if (offset % FLASH_SECTOR == 0 &&
        !flash_erase_range(flash, offset, (uint32_t)(sizeof header + contents.size)))
        return false;
    return flash_write(flash, offset + JOURNAL_HEADER_SIZE, contents) &&
           flash_write(flash, offset, (Bytes){header, sizeof header}) && flash_sync(flash);
}
