// One damaged byte anywhere in the settings or the boot record must lose nothing.
#include "../support.h"
#include "dsc/store.h"

enum { LARGEST_RECORD = 5 * FLASH_SECTOR, EEPROM_SIZE = 40, FLASH_SIZE = 60 };

// A repair is safe only if no two damaged bytes change the CRC alike. The search runs from the end,
// so finding the first byte shows that no later one looks like it. A CRC is linear, so the same
// then holds for every other byte.
Test(damage, a_crc_tells_every_damaged_byte_from_every_other) {
    uint8_t *const data = NEW_ARRAY(test_arena(), uint8_t, LARGEST_RECORD);
    const Bytes all = {data, LARGEST_RECORD};
    const uint32_t crc = checksum_crc(0, all);
    for (unsigned bits = 1; bits <= UINT8_MAX; bits++) {
        Flaw flaw;
        data[0] = (uint8_t)bits;
        cr_assert(checksum_find_flaw(all, crc, &flaw));
        cr_assert(flaw.at == 0 && flaw.bits == bits, "%u is taken for byte %u", bits, flaw.at);
    }
}

static Bytes values(unsigned version, size_t size) {
    uint8_t *const bytes = NEW_ARRAY(test_arena(), uint8_t, size);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)((i + 1) * version * ROLLING_FACTOR >> 11);
    return (Bytes){bytes, size};
}

static void boot(VirtualBoard *board) {
    store_open(&board->store, &board->flash);
    cr_assert(store_begin_boot(&board->store) && store_confirm(&board->store));
}

// A board whose uploaded settings have been followed by `saves` saves of each area.
static VirtualBoard *board_after(unsigned saves) {
    VirtualBoard *const board = virtual_new(test_arena(), board_named("dS2824"), (Bytes){0}, 0);
    Store *const store = &board->store;
    const Bytes uploaded = values(99, EEPROM_LIMIT + FLASH_SIZE);
    boot(board);
    cr_assert(store_begin(store, PART_SETTINGS, part_id_of(uploaded)) &&
              store_append(store, uploaded) && store_finish(store) &&
              store_commit(store, 1U << PART_SETTINGS));
    boot(board);
    for (unsigned i = 1; i <= saves; i++)
        cr_assert(store_save_area(store, AREA_EEPROM, values(i, EEPROM_SIZE)) &&
                  store_save_area(store, AREA_FLASH, values(i, FLASH_SIZE)));
    return board;
}

static bool is_intact(VirtualBoard *board, const PartId expected[2]) {
    boot(board);
    return !store_find_damage(&board->store) && board->store.state == BOOT_CONFIRMED &&
           part_id_equal(part_id_of(store_area(&board->store, AREA_EEPROM)), expected[0]) &&
           part_id_equal(part_id_of(store_area(&board->store, AREA_FLASH)), expected[1]);
}

// Returns how many bytes needed a repair. Of the bytes that hold nothing, it tries a sample.
static unsigned damage_each_byte(unsigned saves) {
    VirtualBoard *const board = board_after(saves);
    const uint32_t extent = store_settings_extent();
    const uint8_t *const whole = (uint8_t *)arena_copy(test_arena(), board->flash_memory, extent);
    const PartId expected[] = {part_id_of(store_area(&board->store, AREA_EEPROM)),
                               part_id_of(store_area(&board->store, AREA_FLASH))};
    unsigned repaired = 0;
    for (uint32_t at = 0; at < extent; at++) {
        const bool is_in_header = at % 256 < 16 && whole[at - at % 256] == 'D';
        if ((whole[at] == 0 || whole[at] == FLASH_ERASED) && !is_in_header && at % 1021)
            continue;
        board->flash_memory[at] ^= (uint8_t)(at % 255 + 1);
        cr_assert(is_intact(board, expected), "byte %u after %u saves", at, saves);
        repaired += board->store.repairs;
        cr_assert(is_intact(board, expected) && !board->store.repairs, "byte %u again", at);
        memcpy(board->flash_memory, whole, extent);
    }
    return repaired;
}

Test(damage, uploaded_settings_are_repaired) {
    cr_expect_gt(damage_each_byte(0), EEPROM_LIMIT);
}

Test(damage, saved_settings_are_repaired) {
    cr_expect_gt(damage_each_byte(4), EEPROM_LIMIT + EEPROM_SIZE + FLASH_SIZE);
}

Test(damage, a_record_that_is_beyond_repair_is_reported) {
    VirtualBoard *const board = board_after(3);
    const size_t at = (size_t)(store_area(&board->store, AREA_EEPROM).data - board->flash_memory);
    board->flash_memory[at] ^= 1;
    board->flash_memory[at + 9] ^= 1;
    boot(board);
    cr_expect_eq(store_find_damage(&board->store), 1U << PART_SETTINGS);
    cr_expect(board->store.has_lost_settings);
}
