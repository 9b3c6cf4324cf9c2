// Encodes the lines of a log, and finds them again.
//
//   a line:  | CRC-32 | number | UTC | uptime | size | text | line end |
//
// The CRC covers all that follows it but the line end, which keeps the last byte from looking
// erased.
#include "dsc/checksum.h"
#include "dsc/log.h"

enum { NUMBER_AT = 4, UTC_AT = 8, UPTIME_AT = 12, SIZE_AT = 16, CUT_BIT = 0x8000 };

static uint32_t crc_of(const uint8_t *header, Bytes text) {
    return checksum_crc(checksum_crc(0, (Bytes){header + NUMBER_AT, LOG_HEADER_SIZE - NUMBER_AT}),
                        text);
}

void log_put_header(uint8_t header[LOG_HEADER_SIZE], const LogLine *line) {
    put32(header + NUMBER_AT, line->number);
    put32(header + UTC_AT, line->utc);
    put32(header + UPTIME_AT, line->uptime);
    put16(header + SIZE_AT, (uint32_t)line->text.size | (line->is_cut ? CUT_BIT : 0U));
    put32(header, crc_of(header, line->text));
}

bool log_take_line(Bytes *sector, LogLine *line) {
    for (; sector->size > LOG_HEADER_SIZE; sector->data++, sector->size--) {
        const uint8_t *const at = sector->data;
        const Bytes text = {at + LOG_HEADER_SIZE, get16(at + SIZE_AT) % CUT_BIT};
        if (text.size >= sector->size - LOG_HEADER_SIZE || text.data[text.size] != LOG_LINE_END ||
            get32(at) != crc_of(at, text))
            continue;
        *line = (LogLine){get32(at + NUMBER_AT), get32(at + UTC_AT), get32(at + UPTIME_AT), text,
                          get16(at + SIZE_AT) >= CUT_BIT};
        *sector = bytes_after(*sector, LOG_HEADER_SIZE + text.size + 1);
        return true;
    }
    return false;
}

uint32_t log_newest_sector(Bytes ring) {
    uint32_t newest = (uint32_t)ring.size;
    uint32_t highest = 0;
    for (uint32_t at = 0; at < ring.size; at += FLASH_SECTOR) {
        LogLine first;
        if (log_take_line(&(Bytes){ring.data + at, FLASH_SECTOR}, &first) &&
            first.number > highest) {
            highest = first.number;
            newest = at;
        }
    }
    return newest;
}

LogWalk log_walk(Bytes ring) {
    const uint32_t newest = log_newest_sector(ring);
    return (LogWalk){.ring = ring,
                     .at = newest,
                     .sectors_left = newest < ring.size ? (uint32_t)ring.size / FLASH_SECTOR : 0};
}

bool log_walk_on(LogWalk *walk, LogLine *line) {
    while (!log_take_line(&walk->sector, line)) {
        if (!walk->sectors_left)
            return false;
        walk->sectors_left--;
        walk->at = (walk->at + FLASH_SECTOR) % (uint32_t)walk->ring.size;
        walk->sector = (Bytes){walk->ring.data + walk->at, FLASH_SECTOR};
    }
    return true;
}
