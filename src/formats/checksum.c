// Computes CRC-32 and digests, and uses a CRC to find a single damaged byte.
#include "dsc/checksum.h"

#define CRC_POLYNOMIAL 0xEDB88320U

// The table covers four bits at a time, which takes 64 bytes of flash instead of 1,024.
#define CRC_BIT(crc) ((crc) >> 1 ^ ((crc)&1U ? CRC_POLYNOMIAL : 0U))
#define CRC_NIBBLE(n) CRC_BIT(CRC_BIT(CRC_BIT(CRC_BIT(n))))
#define CRC_FOUR(n) CRC_NIBBLE(n), CRC_NIBBLE((n) + 1), CRC_NIBBLE((n) + 2), CRC_NIBBLE((n) + 3)

uint32_t checksum_crc(uint32_t crc, Bytes bytes) {
    static const uint32_t table[16] = {CRC_FOUR(0U), CRC_FOUR(4U), CRC_FOUR(8U), CRC_FOUR(12U)};
    crc = ~crc;
    for (size_t i = 0; i < bytes.size; i++) {
        crc ^= bytes.data[i];
        crc = crc >> 4 ^ table[crc & 15];
        crc = crc >> 4 ^ table[crc & 15];
    }
    return ~crc;
}

// A CRC is linear, so the difference between two of them is the CRC of the damage alone. Running
// that backwards, it shrinks to a single byte at the place where the damage entered.
bool checksum_find_flaw(Bytes data, uint32_t crc, Flaw *flaw) {
    uint32_t difference = checksum_crc(0, data) ^ crc;
    *flaw = (Flaw){0};
    for (uint32_t byte = 0xFF; byte; byte <<= 8)
        if (!(difference & ~byte))
            return true;
    for (uint32_t at = (uint32_t)data.size; at--;) {
        for (int bit = 0; bit < 8; bit++)
            difference =
                difference >> 31 ? (difference ^ CRC_POLYNOMIAL) << 1 | 1 : difference << 1;
        if (difference <= UINT8_MAX) {
            *flaw = (Flaw){at, (uint8_t)difference};
            return true;
        }
    }
    return false;
}

Digest checksum_digest(Bytes bytes) {
    Digest digest = {.crc = checksum_crc(0, bytes)};
    for (size_t i = 0; i < bytes.size; i++)
        digest.rolling = digest.rolling * ROLLING_FACTOR + bytes.data[i];
    return digest;
}
