// The parts of a version: what an upload sends and a board keeps.
#ifndef DSC_PARTS_H
#define DSC_PARTS_H

#include "dsc/checksum.h"
#include "dsc/program.h"

typedef enum {
    PART_FIRMWARE,
    PART_PROGRAM,
    PART_WEB,
    PART_SYMBOLS,
    PART_SETTINGS,
    PART_COUNT
} Part;

enum {
    WEB_LIMIT = 2 * 1024 * 1024,
    SYMBOLS_LIMIT = 1024 * 1024,
    SETTINGS_LIMIT = EEPROM_LIMIT + FLASH_LIMIT,
    PART_ID_SIZE = 12,
};

// Identifies a part's contents. It is all zeros for an absent part.
typedef struct {
    uint32_t size;
    Digest digest;
} PartId;

static inline PartId part_id_of(Bytes contents) {
    return (PartId){(uint32_t)contents.size, checksum_digest(contents)};
}
static inline bool part_id_equal(PartId a, PartId b) {
    return a.size == b.size && digest_equal(a.digest, b.digest);
}
static inline PartId part_id_get(const uint8_t *at) {
    return (PartId){get32(at), {get32(at + 4), get32(at + 8)}};
}

static inline void part_id_put(uint8_t *at, PartId id) {
    put32(at, id.size);
    put32(at + 4, id.digest.crc);
    put32(at + 8, id.digest.rolling);
}

// A firmware file says what it is with this text, followed by "PORT MAJOR.MINOR" and a zero byte.
#define FIRMWARE_MARK "@(#)dsc firmware "
#define FIRMWARE_MARK_FOR(port) \
    FIRMWARE_MARK port " " TEXT_OF(FIRMWARE_MAJOR) "." TEXT_OF(FIRMWARE_MINOR)
#define TEXT_OF(number) QUOTE(number)
#define QUOTE(text) #text

// It may also carry one of these, which tells an uploader the Needs that it meets before it has
// run.
#define OFFERS_MARK_TEXT "@(#)dsc offers "
typedef struct {
    char text[sizeof OFFERS_MARK_TEXT];
    uint8_t needs[2];
} OffersMark;

#define OFFERS_MARK(needs)                                             \
    {                                                                  \
        OFFERS_MARK_TEXT, {                                            \
            ((needs) | CORE_NEEDS) & 0xFF, ((needs) | CORE_NEEDS) >> 8 \
        }                                                              \
    }

#endif
