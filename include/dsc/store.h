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

    Version staged;
    uint8_t staged_parts; // Those that are whole and verified.
    Part receiving;       // PART_COUNT if none.
    uint32_t received;
} Store;

uint32_t store_flash_size(uint32_t firmware_limit);
// The first bytes of flash, which are all that store_area and store_save_area touch.
uint32_t store_settings_extent(void);
uint32_t store_part_limit(const Store *store, Part part);

// Reads the newest record. Flash that holds none is a blank board.
void store_open(Store *store, const Flash *flash);
Bytes store_part(const Store *store, Part part);

// For the bootloader: gives a new version its one try, and rolls back one that had it.
bool store_begin_boot(Store *store);
// Rolls back a version that is not confirmed.
bool store_abandon_trial(Store *store);
// Returns a bit for each part that no longer matches its digest, and has the next upload send it.
uint32_t store_find_damage(Store *store);
// For firmware that has started and accepted its program.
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
