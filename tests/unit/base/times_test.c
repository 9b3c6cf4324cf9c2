// Reading times and durations. The seconds since 1970 are those that `date -u +%s` gives.
#include "dsc/base/times.h"

#include "../support.h"

Test(times, a_time_may_lack_its_seconds_or_its_time_of_day) {
    static const struct {
        const char *text;
        int64_t seconds;
    } cases[] = {{"2025-03-30T00:59:50", 1743296390}, {"2025-03-30 00:59:50Z", 1743296390},
                 {"2025-03-30T00:59", 1743296340},    {"2025-03-30", 1743292800},
                 {"2024-02-29", 1709164800},          {"1971-01-01", 31536000},
                 {"2100-03-01", 4107542400},          {"9999-12-31T23:59:59", 253402300799}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t us = 0;
        cr_expect(parse_utc(cases[i].text, &us), "%s", cases[i].text);
        cr_expect_eq(us, cases[i].seconds * 1000000, "%s", cases[i].text);
    }
}

Test(times, a_time_that_is_partial_or_does_not_exist_is_refused) {
    static const char *const texts[] = {"",
                                        "2025-03",
                                        "2025-03-30T",
                                        "2025-03-30T01",
                                        "2025-02-29",
                                        "2100-02-29",
                                        "2025-04-31",
                                        "2025-13-01",
                                        "2025-01-00",
                                        "1970-12-31",
                                        "2025-03-30T24:00",
                                        "2025-03-30T00:60",
                                        "2025-03-30T00:00+01:00"};
    int64_t us;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_expect_not(parse_utc(texts[i], &us), "%s", texts[i]);
}

Test(times, the_parts_of_a_duration_add_up) {
    static const struct {
        const char *text;
        uint64_t ms;
    } cases[] = {{"0s", 0},
                 {"5ms", 5},
                 {"5m", 300000},
                 {"5min", 300000},
                 {"1d1h1m1s1ms", 90061001},
                 {"36500d", 3153600000000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint64_t us = 1;
        cr_expect(parse_duration(cases[i].text, &us), "%s", cases[i].text);
        cr_expect_eq(us, cases[i].ms * 1000, "%s", cases[i].text);
    }
}

Test(times, a_duration_with_no_unit_or_of_over_a_century_is_refused) {
    static const char *const texts[] = {
        "", "5", "s", "1h30", "-1s", "1.5s", "5sec", "36500d1ms", "18446744073709551617ms"};
    uint64_t us;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_expect_not(parse_duration(texts[i], &us), "%s", texts[i]);
}
