// UTC ports: the time of day in a zone, with European daylight saving.
#include "dsc/calendar.h"
#include "runtime/core.h"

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
static int64_t changeover(uint32_t year, uint32_t month) {
    const uint32_t last = calendar_days((Date){year, month, 31});
    return (int64_t)(last - calendar_weekday(last)) * SECONDS_PER_DAY + SECONDS_PER_HOUR;
}

static int64_t local_seconds(const Machine *machine, uint32_t handle) {
    const int64_t utc = MAX(machine->boot_utc_us + (int64_t)machine->now, 0) / US_PER_SECOND;
    const uint32_t year = calendar_date((uint32_t)(utc / SECONDS_PER_DAY)).year;
    const bool saves_daylight =
        binding_number(machine, program_binding(&machine->program, handle + CLOCK_DAYLIGHT)) != 0;
    const bool is_summer =
        saves_daylight && utc >= changeover(year, 3) && utc < changeover(year, 10);
    return utc + zone_seconds(machine, program_binding(&machine->program, handle + CLOCK_ZONE)) +
           (is_summer ? SECONDS_PER_HOUR : 0);
}

int32_t builtin_clock_field(Machine *machine, const Call *call) {
    if (!machine->boot_utc_us)
        return 0;
    const int64_t local = local_seconds(machine, (uint32_t)call->accumulator);
    const uint32_t days = (uint32_t)(MAX(local, 0) / SECONDS_PER_DAY);
    const int32_t seconds = (int32_t)(MAX(local, 0) % SECONDS_PER_DAY);
    switch (call->id) {
    case BUILTIN_YEAR: return (int32_t)(calendar_date(days).year % 100);
    case BUILTIN_MONTH: return (int32_t)calendar_date(days).month - 1;
    case BUILTIN_DAY: return (int32_t)calendar_date(days).day;
    case BUILTIN_WDAY: return (int32_t)calendar_weekday(days);
    case BUILTIN_HOUR: return seconds / SECONDS_PER_HOUR;
    case BUILTIN_MINUTE: return seconds / 60 % 60;
    default: return seconds % 60;
    }
}
