// Where things are in flash.
#ifndef DSC_RUNTIME_STORE_LAYOUT_H
#define DSC_RUNTIME_STORE_LAYOUT_H

#include "dsc/store.h"

enum { BOOT_JOURNAL_SIZE = 2 * FLASH_SECTOR, FLASH_CELL_COUNT = 2 };

const BankSizes *layout_banks(const Flash *flash);
// A settings bank is one cell for the uploaded values, the journal of EEPROM, and the cells of the
// journal of flash variables.
uint32_t layout_settings_cell(const Flash *flash);
uint32_t layout_bank_size(const Flash *flash, Part part);
uint32_t layout_bank_offset(const Flash *flash, Part part, uint32_t bank);

#endif
