// Keeps the saved settings, and the boot record that says which banks are in use.
#include "dsc/store.h"

#include "runtime/store/journal.h"
#include "runtime/store/layout.h"

enum {
    BOOT_CELL = 256,
    EEPROM_CELL = 1024,
    VERSION_SIZE = 4 + PART_COUNT * PART_ID_SIZE,
    BOOT_RECORD_SIZE = 8 + 2 * VERSION_SIZE,
};

static const Journal boot_journal = {0, BOOT_CELL, BOOT_JOURNAL_SIZE / BOOT_CELL};

static uint32_t active_offset(const Store *store, Part part) {
    return layout_bank_offset(store->flash, part, store->active.banks >> part & 1U);
}

static uint32_t spare_offset(const Store *store, Part part) {
    return layout_bank_offset(store->flash, part, !(store->active.banks >> part & 1U));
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

static void read_boot_record(Store *store) {
    const Bytes record = journal_read(store->flash, boot_journal);
    *store = (Store){.flash = store->flash, .repairs = store->repairs, .receiving = PART_COUNT};
    if (record.size < BOOT_RECORD_SIZE)
        return;
    store->state = (BootState)(record.data[0] & 3);
    store->commits = get32(record.data + 4);
    store->active = get_version(record.data + 8);
    store->previous = get_version(record.data + 8 + VERSION_SIZE);
}

void store_open(Store *store, const Flash *flash) {
    store->flash = flash;
    store->repairs = 0;
    read_boot_record(store);
}

static bool write_boot_record(Store *store, BootState state, const Version *active,
                              const Version *previous) {
    uint8_t record[BOOT_RECORD_SIZE];
    put32(record, state);
    put32(record + 4, store->commits + (state == BOOT_NEW));
    put_version(record + 8, active);
    put_version(record + 8 + VERSION_SIZE, previous);
    const bool written =
        journal_append(store->flash, boot_journal, (Bytes){record, sizeof record}, (Flaw){0});
    read_boot_record(store);
    return written;
}

static Journal area_journal(const Store *store, Area area) {
    const uint32_t cell = layout_settings_cell(store->flash);
    const uint32_t start = active_offset(store, PART_SETTINGS) + cell;
    const uint32_t eeprom_size = layout_banks(store->flash)->eeprom_journal;
    if (area == AREA_EEPROM)
        return (Journal){start, EEPROM_CELL, eeprom_size / EEPROM_CELL};
    return (Journal){start + eeprom_size, cell, FLASH_CELL_COUNT};
}

static Bytes uploaded_area(const Store *store, Area area) {
    const Bytes uploaded = store_part(store, PART_SETTINGS);
    return area == AREA_EEPROM ? (Bytes){uploaded.data, MIN(uploaded.size, EEPROM_LIMIT)}
                               : bytes_after(uploaded, EEPROM_LIMIT);
}

// Repairs one damaged byte in the uploaded settings. That part cannot be rewritten, so the area
// with the byte is saved, corrected, to its journal, and the part is then accepted as it is. A new
// version is left until its trial begins, since writing BOOT_NEW again would count as another
// commit.
static bool repair_uploaded_settings(Store *store) {
    const Bytes uploaded = store_part(store, PART_SETTINGS);
    Flaw flaw;
    if (!checksum_find_flaw(uploaded, store->active.parts[PART_SETTINGS].digest.crc, &flaw) ||
        !flaw.bits || store->state == BOOT_NEW)
        return true;
    const Area area = flaw.at < EEPROM_LIMIT ? AREA_EEPROM : AREA_FLASH;
    const Journal journal = area_journal(store, area);
    if (journal_has_lost_record(store->flash, journal))
        return true;
    flaw.at -= area * EEPROM_LIMIT;
    store->repairs++;
    store->active.parts[PART_SETTINGS] = part_id_of(uploaded);
    return (journal_read(store->flash, journal).data ||
            journal_append(store->flash, journal, uploaded_area(store, area), flaw)) &&
           write_boot_record(store, store->state, &store->active, &store->previous);
}

bool store_repair(Store *store) {
    bool written = journal_repair(store->flash, boot_journal, &store->repairs);
    read_boot_record(store);
    for (Area area = AREA_EEPROM; written && area <= AREA_FLASH; area++)
        written = journal_repair(store->flash, area_journal(store, area), &store->repairs);
    return written && repair_uploaded_settings(store);
}

// Going back to the version before brings other settings into use, which may need repair too.
bool store_abandon_trial(Store *store) {
    return store_repair(store) &&
           (store_is_confirmed(store) ||
            (write_boot_record(store, BOOT_ROLLED_BACK, &store->previous, &store->previous) &&
             store_repair(store)));
}

bool store_begin_boot(Store *store) {
    return store_repair(store) &&
           (store->state == BOOT_NEW
                ? write_boot_record(store, BOOT_TRIED, &store->active, &store->previous) &&
                      store_repair(store)
                : store_abandon_trial(store));
}

bool store_confirm(Store *store) {
    return store_is_confirmed(store) ||
           write_boot_record(store, BOOT_CONFIRMED, &store->active, &store->active);
}

bool store_has_lost_record(const Store *store) {
    return journal_has_lost_record(store->flash, area_journal(store, AREA_EEPROM)) ||
           journal_has_lost_record(store->flash, area_journal(store, AREA_FLASH));
}

uint32_t store_find_damage(Store *store) {
    uint32_t damaged = 0;
    for (Part part = 0; part < PART_COUNT; part++) {
        const PartId found = part_id_of(store_part(store, part));
        if (!part_id_equal(found, store->active.parts[part]))
            damaged |= 1U << part;
        store->active.parts[part] = found;
    }
    if (store_has_lost_record(store))
        damaged |= 1U << PART_SETTINGS;
    store->has_lost_settings |= damaged >> PART_SETTINGS & 1;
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
    const uint32_t journals_at = layout_settings_cell(store->flash);
    if (part == PART_SETTINGS &&
        !flash_erase_range(store->flash, spare_offset(store, part) + journals_at,
                           layout_bank_size(store->flash, part) - journals_at))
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

Bytes store_area(const Store *store, Area area) {
    const Bytes saved = journal_read(store->flash, area_journal(store, area));
    return saved.data ? saved : uploaded_area(store, area);
}

bool store_save_area(Store *store, Area area, Bytes values) {
    return journal_append(store->flash, area_journal(store, area), values, (Flaw){0});
}
