#include "dsc/store.h"

#include "runtime/journal.h"

// A settings bank is the uploaded values, then a journal of later values for each area.
enum {
    BOOT_JOURNAL_SIZE = 2 * FLASH_SECTOR,
    BOOT_CELL = 256,
    SETTINGS_BASE_SIZE = 5 * FLASH_SECTOR,
    EEPROM_CELL = 1024,
    EEPROM_JOURNAL_SIZE = 8 * FLASH_SECTOR,
    FLASH_CELL = 5 * FLASH_SECTOR,
    FLASH_JOURNAL_SIZE = 2 * FLASH_CELL,
    SETTINGS_BANK_SIZE = SETTINGS_BASE_SIZE + EEPROM_JOURNAL_SIZE + FLASH_JOURNAL_SIZE,

    VERSION_SIZE = 4 + PART_COUNT * PART_ID_SIZE,
    BOOT_RECORD_SIZE = 8 + 2 * VERSION_SIZE,
};

static const Journal boot_journal = {0, BOOT_CELL, BOOT_JOURNAL_SIZE / BOOT_CELL};

static uint32_t bank_size(uint32_t firmware_limit, Part part) {
    const uint32_t sizes[] = {firmware_limit, PROGRAM_LIMIT, WEB_LIMIT, SYMBOLS_LIMIT,
                              SETTINGS_BANK_SIZE};
    return sizes[part];
}

// The parts lie in reverse order, so only the firmware's own place depends on the port.
static uint32_t bank_offset(uint32_t firmware_limit, Part part, uint32_t bank) {
    uint32_t offset = BOOT_JOURNAL_SIZE + bank * bank_size(firmware_limit, part);
    for (Part later = part + 1; later < PART_COUNT; later++)
        offset += 2 * bank_size(firmware_limit, later);
    return offset;
}

static uint32_t active_offset(const Store *store, Part part) {
    return bank_offset(store->flash->firmware_limit, part, store->active.banks >> part & 1U);
}

static uint32_t spare_offset(const Store *store, Part part) {
    return bank_offset(store->flash->firmware_limit, part, !(store->active.banks >> part & 1U));
}

uint32_t store_flash_size(uint32_t firmware_limit) {
    return bank_offset(firmware_limit, PART_FIRMWARE, 2);
}
uint32_t store_settings_extent(void) {
    return bank_offset(0, PART_SETTINGS, 2);
}

uint32_t store_part_limit(const Store *store, Part part) {
    return part == PART_SETTINGS ? SETTINGS_LIMIT : bank_size(store->flash->firmware_limit, part);
}

Bytes store_part(const Store *store, Part part) {
    return (Bytes){store->flash->memory + active_offset(store, part),
                   MIN(store->active.parts[part].size, store_part_limit(store, part))};
}

static Version get_version(const uint8_t *at) {
    Version version = {.banks = at[0]};
    for (size_t part = 0; part < PART_COUNT; part++)
        version.parts[part] = part_id_get(at + 4 + part * PART_ID_SIZE);
    return version;
}

static void put_version(uint8_t *at, const Version *version) {
    put32(at, version->banks);
    for (size_t part = 0; part < PART_COUNT; part++)
        part_id_put(at + 4 + part * PART_ID_SIZE, version->parts[part]);
}

void store_open(Store *store, const Flash *flash) {
    *store = (Store){.flash = flash, .receiving = PART_COUNT};
    const Bytes record = journal_read(flash, boot_journal);
    if (record.size < BOOT_RECORD_SIZE)
        return;
    store->state = (BootState)(record.data[0] & 3);
    store->commits = get32(record.data + 4);
    store->active = get_version(record.data + 8);
    store->previous = get_version(record.data + 8 + VERSION_SIZE);
}

static bool write_boot_record(Store *store, BootState state, const Version *active,
                              const Version *previous) {
    uint8_t record[BOOT_RECORD_SIZE];
    put32(record, state);
    put32(record + 4, store->commits + (state == BOOT_NEW));
    put_version(record + 8, active);
    put_version(record + 8 + VERSION_SIZE, previous);
    const bool written = journal_append(store->flash, boot_journal, (Bytes){record, sizeof record});
    store_open(store, store->flash);
    return written;
}

bool store_abandon_trial(Store *store) {
    return store_is_confirmed(store) ||
           write_boot_record(store, BOOT_ROLLED_BACK, &store->previous, &store->previous);
}

bool store_begin_boot(Store *store) {
    return store->state == BOOT_NEW
               ? write_boot_record(store, BOOT_TRIED, &store->active, &store->previous)
               : store_abandon_trial(store);
}

bool store_confirm(Store *store) {
    return store_is_confirmed(store) ||
           write_boot_record(store, BOOT_CONFIRMED, &store->active, &store->active);
}

uint32_t store_find_damage(Store *store) {
    uint32_t damaged = 0;
    for (Part part = 0; part < PART_COUNT; part++) {
        const PartId found = part_id_of(store_part(store, part));
        if (!part_id_equal(found, store->active.parts[part]))
            damaged |= 1U << part;
        store->active.parts[part] = found;
    }
    return damaged;
}

bool store_begin(Store *store, Part part, PartId id) {
    // Until a version is confirmed, the spare banks hold the one to roll back to.
    if (!store_is_confirmed(store) || id.size > store_part_limit(store, part))
        return false;
    store->staged_parts &= (uint8_t) ~(1U << part);
    store->staged.parts[part] = id;
    store->receiving = PART_COUNT;
    store->received = 0;
    if (part == PART_SETTINGS &&
        !flash_erase_range(store->flash, spare_offset(store, part) + SETTINGS_BASE_SIZE,
                           SETTINGS_BANK_SIZE - SETTINGS_BASE_SIZE))
        return false;
    store->receiving = part;
    return true;
}

bool store_append(Store *store, Bytes bytes) {
    if (store->receiving == PART_COUNT ||
        bytes.size > store->staged.parts[store->receiving].size - store->received)
        return false;
    while (bytes.size) {
        const uint32_t at = spare_offset(store, store->receiving) + store->received;
        const Bytes piece = {bytes.data, MIN(bytes.size, FLASH_SECTOR - at % FLASH_SECTOR)};
        if ((at % FLASH_SECTOR == 0 && !flash_erase_range(store->flash, at, FLASH_SECTOR)) ||
            !flash_write(store->flash, at, piece)) {
            store->receiving = PART_COUNT;
            return false;
        }
        store->received += (uint32_t)piece.size;
        bytes = bytes_after(bytes, piece.size);
    }
    return true;
}

bool store_finish(Store *store) {
    const Part part = store->receiving;
    if (part == PART_COUNT)
        return false;
    const Bytes written = {store->flash->memory + spare_offset(store, part), store->received};
    if (!part_id_equal(part_id_of(written), store->staged.parts[part]))
        return false;
    store->staged_parts |= (uint8_t)(1U << part);
    return true;
}

bool store_commit(Store *store, uint32_t parts) {
    if (parts & ~(uint32_t)store->staged_parts)
        return false;
    Version next = store->active;
    next.banks ^= (uint8_t)parts;
    for (Part part = 0; part < PART_COUNT; part++)
        if (parts >> part & 1)
            next.parts[part] = store->staged.parts[part];
    return flash_sync(store->flash) && write_boot_record(store, BOOT_NEW, &next, &store->active);
}

static Journal area_journal(const Store *store, Area area) {
    const uint32_t start = active_offset(store, PART_SETTINGS) + SETTINGS_BASE_SIZE;
    if (area == AREA_EEPROM)
        return (Journal){start, EEPROM_CELL, EEPROM_JOURNAL_SIZE / EEPROM_CELL};
    return (Journal){start + EEPROM_JOURNAL_SIZE, FLASH_CELL, FLASH_JOURNAL_SIZE / FLASH_CELL};
}

Bytes store_area(const Store *store, Area area) {
    const Bytes saved = journal_read(store->flash, area_journal(store, area));
    if (saved.data)
        return saved;
    const Bytes uploaded = store_part(store, PART_SETTINGS);
    return area == AREA_EEPROM ? (Bytes){uploaded.data, MIN(uploaded.size, EEPROM_LIMIT)}
                               : bytes_after(uploaded, EEPROM_LIMIT);
}

bool store_save_area(Store *store, Area area, Bytes values) {
    return journal_append(store->flash, area_journal(store, area), values);
}
