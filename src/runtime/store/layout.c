// Lays out flash from the sizes that the port gives.
#include "runtime/store/layout.h"

const BankSizes *layout_banks(const Flash *flash) {
    static const BankSizes largest = {PROGRAM_LIMIT, WEB_LIMIT, SYMBOLS_LIMIT, FLASH_LIMIT,
                                      8 * FLASH_SECTOR};
    return flash->banks ? flash->banks : &largest;
}

// A cell holds all uploaded values. A journal's header is smaller than EEPROM, so a record of the
// flash variables fits in one too.
uint32_t layout_settings_cell(const Flash *flash) {
    const uint32_t values = EEPROM_LIMIT + layout_banks(flash)->flash_variables;
    return (values + FLASH_SECTOR - 1) / FLASH_SECTOR * FLASH_SECTOR;
}

uint32_t layout_bank_size(const Flash *flash, Part part) {
    const BankSizes *const banks = layout_banks(flash);
    const uint32_t sizes[] = {flash->firmware_limit, banks->program, banks->web, banks->names,
                              (1 + FLASH_CELL_COUNT) * layout_settings_cell(flash) +
                                  banks->eeprom_journal};
    return sizes[part];
}

// The parts lie in reverse order, so the settings come first and the firmware last.
uint32_t layout_bank_offset(const Flash *flash, Part part, uint32_t bank) {
    uint32_t offset = BOOT_JOURNAL_SIZE + bank * layout_bank_size(flash, part);
    for (Part later = part + 1; later < PART_COUNT; later++)
        offset += 2 * layout_bank_size(flash, later);
    return offset;
}

uint32_t store_size_of(const Flash *flash) {
    return layout_bank_offset(flash, PART_FIRMWARE, 2);
}

uint32_t store_flash_size(uint32_t firmware_limit) {
    return store_size_of(&(Flash){.firmware_limit = firmware_limit});
}

uint32_t store_settings_extent(void) {
    return layout_bank_offset(&(Flash){0}, PART_SETTINGS, 2);
}

uint32_t store_part_limit(const Store *store, Part part) {
    return part == PART_SETTINGS ? EEPROM_LIMIT + layout_banks(store->flash)->flash_variables
                                 : layout_bank_size(store->flash, part);
}
