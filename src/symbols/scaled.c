// Converts between the whole numbers that a program stores and the decimals that people read.
#include "dsc/symbols/symbols.h"

// The part of a step by which floating point may miss, as in 21.499999999999996.
static const double tolerance = 1e-5;

void scaled_write(int32_t stored, int32_t scale, Buffer *out) {
    const int64_t millionths = (int64_t)stored * scale;
    const int64_t size = millionths < 0 ? -millionths : millionths;
    buffer_add_text(out, millionths < 0 ? "-" : "");
    buffer_add_decimal(out, size / SCALE_ONE);
    buffer_add_text(out, scale % SCALE_ONE ? "." : "");
    for (int32_t place = SCALE_ONE; scale % place; place /= 10)
        buffer_add_decimal(out, size % place / (place / 10));
}

bool scaled_to_stored(double shown, int32_t scale, int32_t *stored) {
    const double steps = shown * SCALE_ONE / scale;
    if (!(steps > INT32_MIN - 0.5 && steps < INT32_MAX + 0.5))
        return false;
    *stored = (int32_t)(steps < 0 ? steps - 0.5 : steps + 0.5);
    return steps - *stored < tolerance && *stored - steps < tolerance;
}
