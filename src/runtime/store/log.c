// Appends lines to the ring of a log. A line never crosses a sector, and a sector is erased as its
// first line is written, which drops the oldest lines.
#include "dsc/log.h"
#include "runtime/store/journal.h"

// The end is past anything that a torn write has left, so no byte is programmed twice.
void log_find_end(Log *log) {
    if (log->next_number)
        return;
    const uint32_t newest = log_newest_sector(log_ring(log));
    Bytes sector = {log->flash->memory + newest, newest < log->size ? FLASH_SECTOR : 0};
    LogLine last = {0};
    log->end = (uint32_t)sector.size + newest;
    while (log->end > newest && log->flash->memory[log->end - 1] == FLASH_ERASED)
        log->end--;
    while (log_take_line(&sector, &last))
        continue;
    log->next_number = last.number + 1;
}

static uint32_t next_sector(const Log *log) {
    return (log->end + FLASH_SECTOR - 1) / FLASH_SECTOR * FLASH_SECTOR % log->size;
}

// A line that fails still takes its number, so that readers see the gap.
bool log_append(Log *log, LogLine line) {
    static const uint8_t line_end = LOG_LINE_END;
    uint8_t header[LOG_HEADER_SIZE];
    const Bytes pieces[] = {{header, sizeof header}, line.text, {&line_end, 1}};
    const uint32_t size = (uint32_t)(sizeof header + line.text.size + 1);
    log_find_end(log);
    line.number = log->next_number++;
    log_put_header(header, &line);
    uint32_t at = log->end;
    if (at % FLASH_SECTOR == 0 || at % FLASH_SECTOR + size > FLASH_SECTOR) {
        at = next_sector(log);
        if (!flash_erase_range(log->flash, at, FLASH_SECTOR))
            return false;
    }
    log->end = at + size;
    for (const Bytes *piece = pieces; piece < pieces + COUNT_OF(pieces); piece++) {
        if (!flash_write(log->flash, at, *piece))
            return false;
        at += (uint32_t)piece->size;
    }
    return true;
}

// The oldest lines go first, so a power cut leaves a log with no hole in it.
bool log_clear(Log *log) {
    log_find_end(log);
    const uint32_t oldest = next_sector(log);
    for (uint32_t done = 0; done < log->size; done += FLASH_SECTOR)
        if (!flash_erase_range(log->flash, (oldest + done) % log->size, FLASH_SECTOR))
            return false;
    log->end = log->size;
    return true;
}
