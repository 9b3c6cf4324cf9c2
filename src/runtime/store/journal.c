// Reads, appends and repairs the records of a journal.
//
// A record is: | "DSJ1" | CRC-32 of the rest | sequence | size | contents |
#include "runtime/store/journal.h"

#define RECORD_MAGIC 0x314A5344U

enum { CRC_AT = 4, SEQUENCE_AT = 8, SIZE_AT = 12, NUMBERS_SIZE = 8 };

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

static const uint8_t *cell_record(const Flash *flash, Journal journal, uint32_t cell) {
    return flash->memory + cell_offset(journal, cell);
}

static bool fits(Journal journal, uint32_t size) {
    return size <= journal.cell_size - JOURNAL_HEADER_SIZE;
}

// Whether the record would match its CRC if it had this size.
static bool matches_crc(Journal journal, const uint8_t *record, uint32_t size) {
    uint8_t numbers[NUMBERS_SIZE];
    put32(numbers, get32(record + SEQUENCE_AT));
    put32(numbers + 4, size);
    return fits(journal, size) &&
           checksum_crc(checksum_crc(0, (Bytes){numbers, sizeof numbers}),
                        (Bytes){record + JOURNAL_HEADER_SIZE, size}) == get32(record + CRC_AT);
}

static bool is_whole(Journal journal, const uint8_t *record) {
    return get32(record) == RECORD_MAGIC && matches_crc(journal, record, get32(record + SIZE_AT));
}

// Sequence numbers start at 1, so 0 means no record. They never wrap: the flash wears out first.
typedef struct {
    uint32_t sequence, cell;
} Newest;

static Newest find_newest(const Flash *flash, Journal journal) {
    Newest newest = {0};
    for (uint32_t cell = journal.cell_count; cell--;) {
        const uint8_t *const record = cell_record(flash, journal, cell);
        const uint32_t sequence = get32(record + SEQUENCE_AT);
        if (sequence > newest.sequence && is_whole(journal, record))
            newest = (Newest){sequence, cell};
    }
    return newest;
}

Bytes journal_read(const Flash *flash, Journal journal) {
    const Newest newest = find_newest(flash, journal);
    const uint8_t *const record = cell_record(flash, journal, newest.cell);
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
           !is_erased(cell_record(flash, journal, cell), journal.cell_size))
        cell++;
    return cell_offset(journal, cell < journal.cell_count ? cell : 0);
}

// The header goes last, so a record with a whole header and a wrong CRC was damaged, and not torn.
static bool append_after(const Flash *flash, Journal journal, Newest newest, Bytes contents,
                         Flaw flaw) {
    const uint32_t offset = next_free_offset(flash, journal, newest);
    const uint8_t mended = flaw.bits ? contents.data[flaw.at] ^ flaw.bits : 0;
    const size_t mended_size = flaw.bits != 0;
    const Bytes pieces[] = {{contents.data, flaw.at},
                            {&mended, mended_size},
                            bytes_after(contents, flaw.at + mended_size)};
    uint8_t header[JOURNAL_HEADER_SIZE];
    put32(header, RECORD_MAGIC);
    put32(header + SEQUENCE_AT, newest.sequence + 1);
    put32(header + SIZE_AT, (uint32_t)contents.size);
    uint32_t crc = checksum_crc(0, (Bytes){header + SEQUENCE_AT, NUMBERS_SIZE});
    uint32_t at = offset + JOURNAL_HEADER_SIZE;
    if (offset % FLASH_SECTOR == 0 &&
        !flash_erase_range(flash, offset, (uint32_t)(sizeof header + contents.size)))
        return false;
    for (const Bytes *piece = pieces; piece < pieces + COUNT_OF(pieces); piece++) {
        if (!flash_write(flash, at, *piece))
            return false;
        crc = checksum_crc(crc, *piece);
        at += (uint32_t)piece->size;
    }
    put32(header + CRC_AT, crc);
    return flash_sync(flash) && flash_write(flash, offset, (Bytes){header, sizeof header}) &&
           flash_sync(flash);
}

bool journal_append(const Flash *flash, Journal journal, Bytes contents, Flaw flaw) {
    return append_after(flash, journal, find_newest(flash, journal), contents, flaw);
}

// A record as it was before it was damaged.
typedef struct {
    uint32_t sequence;
    Bytes contents;
    Flaw flaw; // In the contents.
} Original;

// Returns false if the cell is more than one byte away from any record.
static bool find_original(Journal journal, const uint8_t *record, Original *original) {
    const uint32_t size = get32(record + SIZE_AT);
    Flaw flaw;
    *original = (Original){get32(record + SEQUENCE_AT), {record + JOURNAL_HEADER_SIZE, size}, {0}};
    if (get32(record) != RECORD_MAGIC)
        return matches_crc(journal, record, size);
    // The size says how much the CRC covers, so damage to it is found only by trying every value.
    for (uint32_t i = 0; i < 4 * 256; i++) {
        original->contents.size = size ^ (i % 256) << (i / 256 * 8);
        if (matches_crc(journal, record, (uint32_t)original->contents.size))
            return true;
    }
    original->contents.size = size;
    if (!fits(journal, size) ||
        !checksum_find_flaw((Bytes){record + SEQUENCE_AT, NUMBERS_SIZE + size},
                            get32(record + CRC_AT), &flaw))
        return false;
    if (flaw.at >= NUMBERS_SIZE)
        original->flaw = (Flaw){flaw.at - NUMBERS_SIZE, flaw.bits};
    else
        original->sequence ^= (uint32_t)flaw.bits << flaw.at % 4 * 8;
    return true;
}

// The cells are visited in the order of writing, since a later record may have reused a damaged
// one's sequence number.
bool journal_repair(const Flash *flash, Journal journal, uint8_t *repairs) {
    const Newest whole = find_newest(flash, journal);
    Newest newest = whole;
    Original chosen = {0};
    for (uint32_t i = 0; i < journal.cell_count; i++) {
        const uint32_t cell = (whole.cell + i) % journal.cell_count;
        Original original;
        if (find_original(journal, cell_record(flash, journal, cell), &original) &&
            original.sequence > whole.sequence && original.sequence >= newest.sequence) {
            newest = (Newest){original.sequence, cell};
            chosen = original;
        }
    }
    if (!chosen.sequence)
        return true;
    ++*repairs;
    return append_after(flash, journal, newest, chosen.contents, chosen.flaw);
}

bool journal_has_lost_record(const Flash *flash, Journal journal) {
    const uint32_t next = find_newest(flash, journal).sequence + 1;
    for (uint32_t cell = 0; cell < journal.cell_count; cell++) {
        const uint8_t *const record = cell_record(flash, journal, cell);
        if (get32(record) == RECORD_MAGIC && get32(record + SEQUENCE_AT) == next &&
            fits(journal, get32(record + SIZE_AT)))
            return true;
    }
    return false;
}
