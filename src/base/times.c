// Reads times and durations as people write them.
#include "dsc/base/times.h"

#include "dsc/calendar.h"
#include "dsc/characters.h"

enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, FIELD_COUNT };

// Reads as many fields as the text has and returns how many, or 0 if any is out of range.
static size_t read_fields(const char **text, uint32_t fields[FIELD_COUNT]) {
    static const struct {
        const char *before;
        uint32_t digits, least, most;
    } forms[] = {{NULL, 4, 1971, 9999}, {"-", 2, 1, 12}, {"-", 2, 1, 31},
                 {"T ", 2, 0, 23},      {":", 2, 0, 59}, {":", 2, 0, 61}};
    size_t count = 0;
    for (; count < FIELD_COUNT && (!count || is_one_of(**text, forms[count].before)); count++) {
        *text += count > 0;
        *text += strspn(*text, " ");
        const char *const start = *text;
        for (; is_digit(**text) && (size_t)(*text - start) < forms[count].digits; ++*text)
            fields[count] = fields[count] * 10 + (uint32_t)(**text - '0');
        if (*text == start || fields[count] < forms[count].least ||
            fields[count] > forms[count].most)
            return 0;
    }
    return count;
}

bool parse_utc(const char *text, int64_t *utc_us) {
    uint32_t fields[FIELD_COUNT] = {0};
    const size_t count = read_fields(&text, fields);
    if (count <= DAY || count == HOUR + 1 || (*text && strcmp(text, "Z") != 0))
        return false;
    const Date date = {fields[YEAR], fields[MONTH], fields[DAY]};
    const uint32_t seconds = fields[HOUR] * SECONDS_PER_HOUR + fields[MINUTE] * 60 + fields[SECOND];
    *utc_us = ((int64_t)calendar_days(date) * SECONDS_PER_DAY + seconds) * US_PER_SECOND;
    return calendar_date(calendar_days(date)).day == date.day;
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
