// The rules by which a value moves into a program's settings, from a board or from a file.
#ifndef DSC_SYMBOLS_CARRY_H
#define DSC_SYMBOLS_CARRY_H

#include "dsc/symbols/settings.h"

typedef struct {
    Arena *arena;
    const Settings *to;
    Names targets;                 // A name's tag is its index in `to`, plus one.
    Names sources;                 // Every name that the values come under.
    const char *roles[ROLE_COUNT]; // The source's name for the variable of each role.
    const char *project;           // The project that the values come from, or NULL if unknown.
    Strings inherited;             // Each value taken that is not zero, as `Name = value`.
    SettingsReport *report;
} Carrier;

// The caller then fills in `sources` and `roles`.
Carrier carrier_new(Arena *arena, const char *project, const Settings *to, SettingsReport *report);
// The variable that takes the value of this name, or NULL.
const VariableInfo *carrier_target(Carrier *carrier, const char *name);
// Stores what fits of the value of `from`, and returns whether that was all of it.
bool carry_value(Carrier *carrier, const VariableInfo *from, Bytes value, const VariableInfo *to);
// Warns if the values came from another project.
void carrier_finish(const Carrier *carrier);

static inline Bytes without_trailing_zeros(Bytes bytes) {
    while (bytes.size && !bytes.data[bytes.size - 1])
        bytes.size--;
    return bytes;
}

#endif
