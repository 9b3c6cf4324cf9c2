#include "dsc/calendar.h"
#include "dsc/characters.h"
#include "dsc/host.h"
#include <time.h>

// Both clocks exist on every system that dsc runs on, so reading them cannot fail.
static int64_t read_clock(clockid_t clock) {
    struct timespec time = {0};
    return clock_gettime(clock, &time) == 0
               ? (int64_t)time.tv_sec * US_PER_SECOND + time.tv_nsec / 1000
               : 0;
}

uint64_t host_monotonic_us(void) {
    return (uint64_t)read_clock(CLOCK_MONOTONIC);
}
int64_t host_utc_us(void) {
    return read_clock(CLOCK_REALTIME);
}

// A signal ends the sleep early, which is what every caller wants.
void host_sleep_ms(unsigned ms) {
    (void)nanosleep(&(struct timespec){ms / 1000, (long)(ms % 1000) * 1000000}, NULL);
}

bool parse_utc(const char *text, int64_t *utc_us) {
    static const char *const forms[] = {"%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M",
                                        "%Y-%m-%d %H:%M", "%Y-%m-%d"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct tm time = {0};
        const char *const rest = strptime(text, forms[i], &time);
        if (!rest || (*rest && strcmp(rest, "Z") != 0) || time.tm_year < 71)
            continue;
        const Date date = {(uint32_t)time.tm_year + 1900, (uint32_t)time.tm_mon + 1,
                           (uint32_t)time.tm_mday};
        const int seconds = time.tm_hour * SECONDS_PER_HOUR + time.tm_min * 60 + time.tm_sec;
        *utc_us = ((int64_t)calendar_days(date) * SECONDS_PER_DAY + seconds) * US_PER_SECOND;
        return calendar_date(calendar_days(date)).day == date.day;
    }
    return false;
}

bool parse_duration(const char *text, uint64_t *us) {
    static const struct {
        const char *name;
        uint64_t ms;
    } units[] = {{"ms", 1},    {"s", 1000},    {"min", 60000},
                 {"m", 60000}, {"h", 3600000}, {"d", 86400000}};
    const uint64_t longest_ms = UINT64_C(36500) * 86400000;
    uint64_t ms = 0;
    do {
        const char *const start = text;
        uint64_t count = 0;
        size_t unit = 0;
        while (is_digit(*text) && count <= longest_ms)
            count = count * 10 + (uint64_t)(*text++ - '0');
        while (unit < COUNT_OF(units) && !bytes_start_with(bytes_of(text), units[unit].name))
            unit++;
        if (text == start || unit == COUNT_OF(units) || count > (longest_ms - ms) / units[unit].ms)
            return false;
        ms += count * units[unit].ms;
        text += strlen(units[unit].name);
    } while (*text);
    *us = ms * 1000;
    return true;
}
