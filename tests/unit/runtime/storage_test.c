// When a program's EEPROM and flash variables reach the chip.
#include "../support.h"

enum { MS = 1000, SECOND = 1000 * MS };

static const char *const saver = "eeint32 boots flint32 total int32 pending\n"
                                 "thread main(const) boots += 1 total += 10\n"
                                 "threadsleep 2000 pending = system.FlashPending endthread";

Test(storage, eeprom_is_saved_at_once_and_flash_after_five_seconds) {
    const Compilation *const program = compiled(saver);
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, 4999 * MS);
    cr_expect_str_eq(value_of(board, program, "pending"), "3000");
    virtual_boot(board);
    cr_expect_str_eq(value_of(board, program, "boots"), "1");
    cr_expect_str_eq(value_of(board, program, "total"), "0");
    machine_run(&board->machine, 5001 * MS);
    virtual_boot(board);
    cr_expect_str_eq(value_of(board, program, "boots"), "2");
    cr_expect_str_eq(value_of(board, program, "total"), "10");
}

Test(storage, each_flash_write_puts_the_save_off) {
    const Compilation *const program =
        compiled("flint32 n thread main(const) n = 1 threadsleep 4000 n = 2 endthread");
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, 8 * SECOND);
    cr_expect_eq(store_area(&board->store, AREA_FLASH).size, 0);
    machine_run(&board->machine, 10 * SECOND);
    cr_expect_eq(get32(store_area(&board->store, AREA_FLASH).data), 2);
}

Test(storage, a_program_still_sees_a_change_that_a_tool_has_had_saved_at_once) {
    const Compilation *const program = compiled(saver);
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, SECOND);
    cr_assert(machine_flush(&board->machine));
    cr_expect_eq(get32(store_area(&board->store, AREA_FLASH).data), 10);
    machine_run(&board->machine, 3 * SECOND);
    cr_expect_str_eq(value_of(board, program, "pending"), "3000");
}

Test(storage, writing_the_same_value_leaves_the_chip_alone) {
    const Compilation *const program =
        compiled("eeint32 n thread main(const) do n = 7 threadsleep 100 loop endthread");
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, SECOND);
    const Digest before = checksum_digest((Bytes){board->flash_memory, store_settings_extent()});
    machine_run(&board->machine, 60 * SECOND);
    cr_expect_eq(get32(store_area(&board->store, AREA_EEPROM).data), 7);
    cr_expect(digest_equal(before,
                           checksum_digest((Bytes){board->flash_memory, store_settings_extent()})));
}
