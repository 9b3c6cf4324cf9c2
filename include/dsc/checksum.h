// Checksums that firmware can afford. They catch accidents, not attackers.
#ifndef DSC_CHECKSUM_H
#define DSC_CHECKSUM_H

#include "dsc/bytes.h"

// The CRC-32 of zlib and Ethernet. Pass 0 to start, or an earlier result to go on.
uint32_t checksum_crc(uint32_t crc, Bytes bytes);

// The bits that are wrong in one byte of some data. With no bits, the data is right as it is.
typedef struct {
    uint32_t at;
    uint8_t bits;
} Flaw;

// Finds the one damaged byte that explains why `data` does not have `crc`, which may be a byte of
// `crc` itself. Returns false if no single byte does. The answer is certain for up to 20 KiB.
bool checksum_find_flaw(Bytes data, uint32_t crc, Flaw *flaw);

// A hash that can slide along data a byte at a time: hash = hash * ROLLING_FACTOR + byte.
#define ROLLING_FACTOR 0x9E3779B1U

// Two unrelated checksums, which together identify some bytes when deciding what to upload.
typedef struct {
    uint32_t crc, rolling;
} Digest;

Digest checksum_digest(Bytes bytes);

static inline bool digest_equal(Digest a, Digest b) {
    return a.crc == b.crc && a.rolling == b.rolling;
}

#endif
