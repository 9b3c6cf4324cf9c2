// Decides when to save EEPROM and flash variables, which a program uses through a cache in RAM.
#include "runtime/vm/core.h"

enum { EEPROM_REST_US = 320000, FLASH_DELAY_US = 5000000, RETRY_US = 1000000 };

static Reference cache_of(const Machine *machine, Area area) {
    if (area == AREA_EEPROM)
        return (Reference){machine->data, machine->program.eeprom_size};
    return (Reference){machine->data + EEPROM_LIMIT, machine->program.flash_size};
}

void storage_load(Machine *machine) {
    for (Area area = AREA_EEPROM; area <= AREA_FLASH; area++) {
        const Bytes saved = store_area(machine->store, area);
        const Reference cache = cache_of(machine, area);
        if (saved.size)
            memcpy(cache.data, saved.data, MIN(saved.size, cache.size));
    }
}

void storage_note_write(Machine *machine, uint32_t address) {
    const Area area = address < EEPROM_LIMIT ? AREA_EEPROM : AREA_FLASH;
    machine->save_due[area] =
        area == AREA_EEPROM ? machine->eeprom_rests_until : machine_tick(machine) + FLASH_DELAY_US;
    machine_plan_chore(machine, machine->save_due[area]);
}

// Values past the end of what was saved count as saved if they are zero.
static bool is_saved(Bytes values, Bytes saved) {
    while (values.size > saved.size && values.data[values.size - 1] == 0)
        values.size--;
    return bytes_equal(values, (Bytes){saved.data, MIN(saved.size, values.size)});
}

static bool save(Machine *machine, Area area) {
    const Bytes values = reference_bytes(cache_of(machine, area));
    machine->save_due[area] = NEVER;
    if (is_saved(values, store_area(machine->store, area)))
        return true;
    if (area == AREA_EEPROM)
        machine->eeprom_rests_until = machine->now + EEPROM_REST_US;
    if (store_save_area(machine->store, area, values))
        return true;
    machine->save_due[area] = machine->now + RETRY_US;
    machine_plan_chore(machine, machine->save_due[area]);
    if (machine->fault.kind != FAULT_STORAGE)
        machine_report(machine, FAULT_STORAGE);
    return false;
}

void storage_do_chores(Machine *machine) {
    for (Area area = AREA_EEPROM; area <= AREA_FLASH; area++) {
        if (machine->save_due[area] <= machine->now)
            save(machine, area);
        machine_plan_chore(machine, machine->save_due[area]);
    }
}

// An area with no save pending is compared too, since its record may have been damaged meanwhile.
// Once an upload is committed the store holds the next version's settings, which must be left.
// A save that was pending stays so, because programs watch system.FlashPending to learn of changes.
bool machine_flush(Machine *machine) {
    bool saved = true;
    for (Area area = AREA_EEPROM; area <= AREA_FLASH && machine->store->state != BOOT_NEW; area++) {
        const uint64_t due = machine->save_due[area];
        if (save(machine, area))
            machine->save_due[area] = due;
        else
            saved = false;
    }
    return saved;
}
