// Units of time, and the Gregorian calendar from 1970 on.
#ifndef DSC_CALENDAR_H
#define DSC_CALENDAR_H

#include <stdint.h>

enum {
    US_PER_MS = 1000,
    US_PER_SECOND = 1000000,
    SECONDS_PER_HOUR = 3600,
    SECONDS_PER_DAY = 86400
};

#define SECONDS_IN_US(count) ((uint64_t)(count)*US_PER_SECOND)

typedef struct {
    uint32_t year, month, day; // January is month 1.
} Date;

uint32_t calendar_days(Date date);
Date calendar_date(uint32_t days);

// Sunday is 0. The first day of 1970 was a Thursday.
static inline uint32_t calendar_weekday(uint32_t days) {
    return (days + 4) % 7;
}

#endif
