// The board's recent dealings with the outside world, which the front panel lists.
#ifndef DSC_PORTS_HOSTED_ACTIVITY_H
#define DSC_PORTS_HOSTED_ACTIVITY_H

#include "dsc/base/error.h"
#include <stdint.h>

enum { ACTIVITY_LIMIT = 100, ACTIVITY_TEXT_SIZE = 240, TOLD_LIMIT = 64 };

typedef enum { ACTIVITY_WEB, ACTIVITY_CONNECTION, ACTIVITY_MAIL } ActivityKind;

typedef struct {
    int64_t host_utc_us;
    ActivityKind kind;
    bool is_failure;
    char text[ACTIVITY_TEXT_SIZE];
} Activity;

// A failure that stderr has been told of.
typedef struct {
    uint64_t quiet_until; // On the host's monotonic clock.
    char text[ACTIVITY_TEXT_SIZE];
} Told;

// A ring of the latest entries.
typedef struct {
    Activity entries[ACTIVITY_LIMIT];
    uint32_t count; // Of all that there have been.
    Told told[TOLD_LIMIT];
} ActivityLog;

// Adds an entry. Its text must hold no password.
void activity_note(ActivityLog *log, ActivityKind kind, const char *format, ...) PRINTF_LIKE(3, 4);
// Adds an entry for something that went wrong, and also says it on stderr.
void activity_fail(ActivityLog *log, ActivityKind kind, const char *format, ...) PRINTF_LIKE(3, 4);
// The same for a failure that a program may repeat at any rate. Each gets its entry, but stderr
// gets the same words only once in ten minutes.
void activity_fail_sparingly(ActivityLog *log, ActivityKind kind, const char *format, ...)
    PRINTF_LIKE(3, 4);

#endif
