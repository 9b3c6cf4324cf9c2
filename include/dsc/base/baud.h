// Baud rates, as a computer's serial drivers want them.
#ifndef DSC_BASE_BAUD_H
#define DSC_BASE_BAUD_H

#include "dsc/hal.h"

bool rate_is_near(uint32_t rate, uint32_t wanted, uint32_t percent);
// The usual rate that a divisor stands for, such as 9,600 for 9,601. Some drivers take no other.
uint32_t serial_format_rate(SerialFormat format);

#endif
