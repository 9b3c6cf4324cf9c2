// Times and durations as people write them.
#ifndef DSC_BASE_TIMES_H
#define DSC_BASE_TIMES_H

#include <stdbool.h>
#include <stdint.h>

// Reads "2025-03-30T00:59:50", a time in UTC. The seconds, or the whole time of day, may be left
// out.
bool parse_utc(const char *text, int64_t *utc_us);
// Reads a number and its unit: ms, s, m, h or d. Several add up, as in 1h30m.
bool parse_duration(const char *text, uint64_t *us);

#endif
