// Clocks, timers and the time that bytes take.
#include "../support.h"
#include "dsc/base/times.h"

enum { MS = 1000 };

static const char *local_time(const char *declaration, const char *utc) {
    const Compilation *const program = compiled(
        arena_format(test_arena(),
                     "string zone[8] string now[32]\n%s\nthread main(const) zone = \"-3:30\"\n"
                     "now = t.Year ~ \"-\" ~ t.Month + 1 ~ \"-\" ~ t.Day ~ \" \" ~ t.Wday ~ \" \" "
                     "~ t.Hour ~ \":\" ~ t.Minute ~ \":\" ~ t.Second endthread",
                     declaration));
    VirtualBoard *const board = booted(program);
    cr_assert(parse_utc(utc, &board->machine.boot_utc_us));
    machine_run(&board->machine, NEVER);
    return value_of(board, program, "now");
}

Test(time, daylight_saving_starts_and_ends_at_one_utc_on_the_last_sundays) {
    cr_expect_str_eq(local_time("UTCport t 0 1", "2025-03-30T00:59:59"), "\"25-3-30 0 0:59:59\"");
    cr_expect_str_eq(local_time("UTCport t 0 1", "2025-03-30T01:00:00"), "\"25-3-30 0 2:0:0\"");
    cr_expect_str_eq(local_time("UTCport t 0 1", "2025-10-26T00:59:59"), "\"25-10-26 0 1:59:59\"");
    cr_expect_str_eq(local_time("UTCport t 0 1", "2025-10-26T01:00:00"), "\"25-10-26 0 1:0:0\"");
    cr_expect_str_eq(local_time("UTCport t 1 1", "2024-03-31T01:00:00"), "\"24-3-31 0 3:0:0\"");
    cr_expect_str_eq(local_time("UTCport t 0 0", "2025-07-01T12:00:00"), "\"25-7-1 2 12:0:0\"");
}

Test(time, zones_may_be_west_and_have_minutes) {
    cr_expect_str_eq(local_time("UTCport t -8 0", "2024-03-01T07:00:00"), "\"24-2-29 4 23:0:0\"");
    cr_expect_str_eq(local_time("UTCport t 5:30 0", "2024-12-31T20:00:00"), "\"25-1-1 3 1:30:0\"");
    cr_expect_str_eq(local_time("UTCport t zone 0", "2025-01-01T12:00:00"), "\"25-1-1 3 8:30:0\"");
}

Test(time, impossible_times_and_durations_are_refused) {
    int64_t utc = 0;
    uint64_t us = 0;
    cr_expect_not(parse_utc("2025-02-30", &utc) || parse_utc("2025-01-01 25:00", &utc) ||
                  parse_utc("soon", &utc));
    cr_expect_not(parse_duration("10", &us) || parse_duration("-1s", &us) ||
                  parse_duration("99999999999999999999d", &us));
    cr_expect(parse_duration("1h30m5ms", &us) && us == UINT64_C(5400005000));
}

Test(time, timers_stay_right_after_2_to_the_32_milliseconds) {
    const Compilation *const program =
        compiled("int32 hours int32 sleeps thread Hourly(3600000) hours += 1 endthread\n"
                 "thread main(const) threadstart Hourly do threadsleep 0x7fffffff sleeps += 1 loop "
                 "endthread");
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, (UINT64_C(3) * INT32_MAX + 1) * MS);
    cr_expect_str_eq(value_of(board, program, "sleeps"), "3");
    cr_expect_str_eq(value_of(board, program, "hours"), "1789");
}

static const char *unsent_after(const char *setup, unsigned ms) {
    const Compilation *const program =
        compiled(arena_format(test_arena(),
                              "serialport line 1 16 200\nstring s[100] int32 left\n"
                              "thread main(const) %s line.Write(s, 0, 100) threadsleep %u left = "
                              "line.BytesToWrite endthread",
                              setup, ms));
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, NEVER);
    return value_of(board, program, "left");
}

// At 9,600 baud a byte of 11 bits takes 1.146 ms, one of 10 bits 1.042 ms, and a break 1.875 ms.
Test(time, sending_takes_as_long_as_the_format_says) {
    cr_expect_str_eq(unsent_after("", 50), "57");
    cr_expect_str_eq(unsent_after("line.StopBits = 1", 51), "52");
    cr_expect_str_eq(unsent_after("line.Parity = 1", 51), "60");
    cr_expect_str_eq(unsent_after("line.SetBreak()", 50), "58");
    cr_expect_str_eq(unsent_after("line.BaudRate = baud115200", 5), "48");
}

Test(time, lost_time_ends_overdue_sleeps_and_skips_ticks) {
    const Compilation *const program =
        compiled("digitalport Heater 1\nint32 ticks thread Count(1000) ticks += 1 endthread\n"
                 "thread main(const) threadstart Count Heater = on threadsleep 15000 Heater = off "
                 "endthread");
    VirtualBoard *const board = booted(program);
    machine_run(&board->machine, UINT64_C(2500) * MS);
    machine_skip_to(&board->machine, UINT64_C(32500) * MS);
    cr_expect_str_eq(value_of(board, program, "Heater"), "1");
    machine_run(&board->machine, UINT64_C(32501) * MS);
    cr_expect_str_eq(value_of(board, program, "Heater"), "0");
    cr_expect_str_eq(value_of(board, program, "ticks"), "3");
    machine_run(&board->machine, UINT64_C(33001) * MS);
    cr_expect_str_eq(value_of(board, program, "ticks"), "4");
}
