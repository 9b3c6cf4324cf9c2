// Converts between dates and days since 1970.
#include "dsc/calendar.h"

static uint32_t leap_days_before(uint32_t year) {
    return (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
}

uint32_t calendar_days(Date date) {
    static const uint16_t before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    const uint32_t leap_days =
        leap_days_before(date.year + (date.month > 2)) - leap_days_before(1970);
    return (date.year - 1970) * 365 + leap_days + before_month[(date.month - 1) % 12] + date.day -
           1;
}

Date calendar_date(uint32_t days) {
    Date date = {1970 + days / 366, 12, 1};
    while (calendar_days((Date){date.year + 1, 1, 1}) <= days)
        date.year++;
    while (calendar_days(date) > days)
        date.month--;
    date.day += days - calendar_days(date);
    return date;
}
