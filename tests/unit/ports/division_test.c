// The Cortex-M port's 64-bit division, against the host's.
#include "ports/cortex-m/division.c" // NOLINT(bugprone-suspicious-include)
#include <criterion/criterion.h>

static void expect_as_on_the_host(uint64_t dividend, uint64_t divisor) {
    uint64_t remainder = 0;
    cr_assert_eq(divide_64(dividend, divisor, &remainder), dividend / divisor);
    cr_assert_eq(remainder, dividend % divisor);
}

Test(division, operands_of_every_length_give_the_right_quotient_and_remainder) {
    const uint64_t mixed = UINT64_C(0x9E3779B97F4A7C15);
    for (int i = 0; i < 64; i++) {
        for (int j = 0; j < 64; j++) {
            expect_as_on_the_host(UINT64_MAX >> i, mixed >> j);
            expect_as_on_the_host(mixed >> i, UINT64_MAX >> j);
            expect_as_on_the_host(mixed >> i, UINT64_C(1) << j);
        }
    }
    cr_expect_eq(divide_64(7000, 1000, NULL), 7);
}
