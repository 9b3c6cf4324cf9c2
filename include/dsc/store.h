// What a board keeps in flash, arranged so that a power cut at any moment leaves a whole version.
//
// Each part has two banks. An upload fills spare ones, and one journal record then switches them
// all. runtime-spec/storage.md gives the bytes.
#ifndef DSC_STORE_H
#define DSC_STORE_H

#include "dsc/hal.h"
#include "dsc/parts.h"

typedef struct {
    uint8_t banks; // Bit N is the bank of part N.
    PartId parts[PART_COUNT];
} Version;

typedef enum {
    BOOT_CONFIRMED,   // The version has run.
    BOOT_NEW,         // It has been committed but never started.
    BOOT_TRIED,       // It has been started once, and has not confirmed yet.
    BOOT_ROLLED_BACK, // It is confirmed, and replaced one that failed.
} BootState;

typedef enum { AREA_EEPROM, AREA_FLASH } Area;

typedef struct {
    const Flash *flash;
    Version active, previous;
    BootState state;
    uint32_t commits;
    uint8_t repairs;        // The damaged bytes that store_repair has put right.
    bool has_lost_settings; // store_find_damage found the settings damaged beyond repair.

    Version staged;
    uint8_t staged_parts; // A bit for each part that is received and verified.
    Part receiving;       // PART_COUNT if none.
    uint32_t received;
} Store;

// The bytes of flash that the store takes. Only `firmware_limit` and `banks` need be set.
uint32_t store_size_of(const Flash *flash);
// The same, with the largest banks.
uint32_t store_flash_size(uint32_t firmware_limit);
// With the largest banks, how many bytes at the start of flash store_area and store_save_area use.
uint32_t store_settings_extent(void);
uint32_t store_part_limit(const Store *store, Part part);

// Reads the newest record. Flash that holds none is a blank board.
void store_open(Store *store, const Flash *flash);
Bytes store_part(const Store *store, Part part);

// Puts right a single damaged byte in the newest boot record, in the settings as they were
// uploaded, and in the newest record of each area. Returns false if the flash could not be written.
// The next two functions start with this.
bool store_repair(Store *store);
// For the bootloader: gives a new version its one try, and rolls back one that had it.
bool store_begin_boot(Store *store);
// Rolls back a version that is not confirmed.
bool store_abandon_trial(Store *store);
// Returns a bit for each part that is damaged, and has the next upload send it.
uint32_t store_find_damage(Store *store);
// The quick part of that: whether the latest save of either area is damaged beyond repair.
bool store_has_lost_record(const Store *store);
// Marks the version as working. Firmware calls this once it has accepted its program.
bool store_confirm(Store *store);

static inline bool store_is_confirmed(const Store *store) {
    return store->state == BOOT_CONFIRMED || store->state == BOOT_ROLLED_BACK;
}

// Receiving a part: begin, append all of its bytes in order, finish.
bool store_begin(Store *store, Part part, PartId id);
bool store_append(Store *store, Bytes bytes);
bool store_finish(Store *store);
// Switches to the staged contents of `parts`, a set of bits, as a version on trial.
bool store_commit(Store *store, uint32_t parts);

// The saved values of an area. Bytes past its end are zero.
Bytes store_area(const Store *store, Area area);
bool store_save_area(Store *store, Area area, Bytes values);

#endif
