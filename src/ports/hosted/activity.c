// Keeps the log of web commands, connections and mail.
#include "ports/hosted/activity.h"
#include "dsc/calendar.h"
#include "dsc/os/console.h"
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { QUIET_US = 600 * US_PER_SECOND, LINE_SIZE = 1536 };

static PRINTF_LIKE(3, 0) Activity *add_entry(ActivityLog *log, ActivityKind kind,
                                             const char *format, va_list arguments) {
    static const char ellipsis[] = "...";
    Activity *const entry = &log->entries[log->count++ % ACTIVITY_LIMIT];
    *entry = (Activity){.host_utc_us = os_utc_us(), .kind = kind};
    if (vsnprintf(entry->text, sizeof entry->text, format, arguments) >= ACTIVITY_TEXT_SIZE)
        memcpy(entry->text + sizeof entry->text - sizeof ellipsis, ellipsis, sizeof ellipsis);
    return entry;
}

void activity_note(ActivityLog *log, ActivityKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_entry(log, kind, format, arguments);
    va_end(arguments);
}

void activity_fail(ActivityLog *log, ActivityKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Activity *const entry = add_entry(log, kind, format, arguments);
    va_end(arguments);
    entry->is_failure = true;
    say("%s", entry->text);
}

// Whether stderr should hear of this failure. If so it takes the place of the one told longest ago.
static bool is_news(ActivityLog *log, const Activity *entry) {
    const uint64_t now = os_monotonic_us();
    Told *oldest = log->told;
    for (Told *told = log->told; told < log->told + TOLD_LIMIT; told++) {
        if (now < told->quiet_until && strcmp(told->text, entry->text) == 0)
            return false;
        if (told->quiet_until < oldest->quiet_until)
            oldest = told;
    }
    oldest->quiet_until = now + QUIET_US;
    memcpy(oldest->text, entry->text, sizeof oldest->text);
    return true;
}

void activity_fail_sparingly(ActivityLog *log, ActivityKind kind, const char *format, ...) {
    char line[LINE_SIZE]; // An entry is too short for all that a mail server may say.
    va_list arguments;
    va_start(arguments, format);
    Activity *const entry = add_entry(log, kind, format, arguments);
    va_end(arguments);
    entry->is_failure = true;
    if (!is_news(log, entry))
        return;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    say("%s", line);
}
