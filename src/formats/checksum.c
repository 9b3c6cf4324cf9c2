#include "dsc/checksum.h"

// The table covers four bits at a time, which takes 64 bytes of flash instead of 1,024.
#define CRC_BIT(crc) ((crc) >> 1 ^ ((crc)&1U ? 0xEDB88320U : 0U))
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

Digest checksum_digest(Bytes bytes) {
    Digest digest = {.crc = checksum_crc(0, bytes)};
    for (size_t i = 0; i < bytes.size; i++)
        digest.rolling = digest.rolling * ROLLING_FACTOR + bytes.data[i];
    return digest;
}
