// Divides 64-bit numbers, in place of libgcc's routine, which is four times as large.
#include <stdint.h>

// The compiler calls this for `/` and `%`. `remainder` may be NULL, and `divisor` is never zero.
uint64_t divide_64(uint64_t dividend, uint64_t divisor,
                   uint64_t *remainder) __asm__("__udivmoddi4");

// Long division. The dividend moves out at the top as the quotient moves in at the bottom.
uint64_t divide_64(uint64_t dividend, uint64_t divisor, uint64_t *remainder) {
    uint64_t rest = 0;
    if (divisor <= UINT16_MAX) {
        // Every sleep divides by 1,000, so a small divisor uses the hardware, 16 bits at a time.
        for (int digit = 0; digit < 4; digit++) {
            const uint32_t part = (uint32_t)rest << 16 | (uint32_t)(dividend >> 48);
            dividend = dividend << 16 | part / (uint32_t)divisor;
            rest = part % (uint32_t)divisor;
        }
    } else {
        for (int bit = 0; bit < 64; bit++) {
            rest = rest << 1 | dividend >> 63;
            dividend <<= 1;
            if (rest >= divisor) {
                rest -= divisor;
                dividend |= 1;
            }
        }
    }
    if (remainder)
        *remainder = rest;
    return dividend;
}
