// A journal: a ring of cells in flash, each holding one record. The newest undamaged record counts.
//
// Appending never touches the sector that holds the newest record, so a torn write or erase leaves
// that record in force.
#ifndef DSC_RUNTIME_STORE_JOURNAL_H
#define DSC_RUNTIME_STORE_JOURNAL_H

#include "dsc/checksum.h"
#include "dsc/hal.h"

enum { JOURNAL_HEADER_SIZE = 16 };

// A cell is a whole number of sectors, or divides one. The ring spans two such units at least.
typedef struct {
    uint32_t start, cell_size, cell_count;
} Journal;

// The contents of the newest record, with NULL data if there is none.
Bytes journal_read(const Flash *flash, Journal journal);
// Writes `contents` as the newest record, with any `flaw` in them put right.
bool journal_append(const Flash *flash, Journal journal, Bytes contents, Flaw flaw);
// If the newest record has one damaged byte, writes it again whole and adds one to `*repairs`.
// Returns false if the flash could not be written.
bool journal_repair(const Flash *flash, Journal journal, uint8_t *repairs);
// Whether a record was written after the one that counts, and has been damaged since.
bool journal_has_lost_record(const Flash *flash, Journal journal);

bool flash_erase_range(const Flash *flash, uint32_t start, uint32_t size);
// Programs, then reads back.
bool flash_write(const Flash *flash, uint32_t offset, Bytes bytes);
bool flash_sync(const Flash *flash);

#endif
