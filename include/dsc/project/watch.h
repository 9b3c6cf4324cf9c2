// Noticing that a project has changed.
#ifndef DSC_PROJECT_WATCH_H
#define DSC_PROJECT_WATCH_H

#include "dsc/base/arena.h"
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const Arena *arena;
    const char *argument;
    uint32_t facts, contents; // Checksums over everything that a build reads.
    uint64_t changed_at;      // When `facts` last changed, in monotonic µs.
    bool is_settled;          // Whether `facts` alone would now show any change.
} Watch;

// `argument` names a project or a bundle.
Watch watch_start(const Arena *arena, const char *argument);
// Whether anything has changed since the last look.
bool watch_sees_change(Watch *watch);

#endif
