// Implements `UTCport`: the date and time in a zone, with European daylight saving.
#include "dsc/calendar.h"
#include "runtime/vm/core.h"

typedef struct {
    uint32_t day, second; // Since 1970, and since midnight.
} Moment;

// A zone is a number of hours, or text such as "-3:30". No zone is a day or more from UTC.
static int32_t zone_seconds(const Machine *machine, Binding zone) {
    Bytes text = binding_text(machine, zone);
    const bool is_west = bytes_find(text, '-') < text.size;
    const int32_t hours = text.size ? number_from_text(&text) : binding_number(machine, zone);
    text = bytes_start_with(text, ":") ? bytes_after(text, 1) : (Bytes){0};
    const int32_t minutes = number_from_text(&text);
    if (hours < -23 || hours > 23 || minutes < 0 || minutes > 59)
        return 0;
    return hours * SECONDS_PER_HOUR + (is_west ? -minutes : minutes) * 60;
}

// Clocks change at 01:00 UTC on the last Sunday of a month that has 31 days.
static bool is_past_changeover(Moment utc, uint32_t month) {
    const uint32_t last = calendar_days((Date){calendar_date(utc.day).year, month, 31});
    const uint32_t sunday = last - calendar_weekday(last);
    return utc.day > sunday || (utc.day == sunday && utc.second >= SECONDS_PER_HOUR);
}

static Moment moment_at(int64_t us) {
    const uint64_t seconds = (uint64_t)MAX(us, 0) / US_PER_SECOND;
    return (Moment){(uint32_t)(seconds / SECONDS_PER_DAY), (uint32_t)(seconds % SECONDS_PER_DAY)};
}

static Moment local_time(const Machine *machine, uint32_t handle) {
    const int64_t utc_us = machine->boot_utc_us + (int64_t)machine->now;
    const Moment utc = moment_at(utc_us);
    int32_t offset = zone_seconds(machine, program_binding(&machine->program, handle + CLOCK_ZONE));
    if (binding_number(machine, program_binding(&machine->program, handle + CLOCK_DAYLIGHT)) &&
        is_past_changeover(utc, 3) && !is_past_changeover(utc, 10))
        offset += SECONDS_PER_HOUR;
    return moment_at(utc_us + (int64_t)offset * US_PER_SECOND);
}

int32_t builtin_clock_field(Machine *machine, const Call *call) {
    if (!machine->boot_utc_us)
        return 0;
    const Moment local = local_time(machine, (uint32_t)call->accumulator);
    const Date date = calendar_date(local.day);
    const int32_t seconds = (int32_t)local.second;
    switch (call->id) {
    case BUILTIN_YEAR: return (int32_t)(date.year % 100);
    case BUILTIN_MONTH: return (int32_t)date.month - 1;
    case BUILTIN_DAY: return (int32_t)date.day;
    case BUILTIN_WDAY: return (int32_t)calendar_weekday(local.day);
    case BUILTIN_HOUR: return seconds / SECONDS_PER_HOUR;
    case BUILTIN_MINUTE: return seconds / 60 % 60;
    default: return seconds % 60;
    }
}
