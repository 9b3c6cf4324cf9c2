// A serial line's data bits, parity and stop bits, written as in "8N1" or "7E2".
#ifndef DSC_SERIAL_FRAMING_H
#define DSC_SERIAL_FRAMING_H

#include "dsc/characters.h"
#include "dsc/hal.h"

#define PARITY_LETTERS "NEOMS" // In the order of Parity.

// Sets only those three fields, and only if it returns true.
static inline bool serial_framing_parse(Bytes text, SerialFormat *format) {
    if (text.size != 3 || !is_one_of(text.data[0], "5678") ||
        !is_one_of(to_upper(text.data[1]), PARITY_LETTERS) || !is_one_of(text.data[2], "12"))
        return false;
    format->dropped_bits = (uint8_t)('8' - text.data[0]);
    format->parity = (uint8_t)bytes_find(bytes_of(PARITY_LETTERS), to_upper(text.data[1]));
    format->stop_bits = (uint8_t)(text.data[2] - '0');
    return true;
}

#endif
