// A board's log: timestamped lines in a ring of flash sectors, where the newest replace the oldest.
//
// Each line checks itself, so a power cut or a damaged byte costs that line alone.
// runtime-spec/storage.md gives the bytes.
#ifndef DSC_LOG_H
#define DSC_LOG_H

#include "dsc/hal.h"

enum {
    LOG_SIZE = 64 * FLASH_SECTOR, // Unless a port is short of flash.
    LOG_TEXT_LIMIT = 1000,
    LOG_HEADER_SIZE = 18,
    LOG_LINE_END = '\n',
};

typedef struct {
    uint32_t number; // One more than the line before, and never 0.
    uint32_t utc;    // Seconds since 1970, or 0 if the clock was not set.
    uint32_t uptime; // Seconds since boot.
    Bytes text;
    bool is_cut; // The text was longer than LOG_TEXT_LIMIT.
} LogLine;

// formats/log_lines.c
// A stored line is this header, its text and LOG_LINE_END.
void log_put_header(uint8_t header[LOG_HEADER_SIZE], const LogLine *line);
// Takes the next whole line of one sector, passing over anything else.
bool log_take_line(Bytes *sector, LogLine *line);
// The offset of the sector that has the newest line, or the ring's size if there is no line.
uint32_t log_newest_sector(Bytes ring);

// A walk through every line of a ring, oldest first.
typedef struct {
    Bytes ring, sector;
    uint32_t at, sectors_left;
} LogWalk;

LogWalk log_walk(Bytes ring);
bool log_walk_on(LogWalk *walk, LogLine *line);

// formats/log_csv.c
typedef void CsvWriter(void *context, Bytes piece);

#define LOG_FILE_NAME "_log.csv" // On the website.
// Spreadsheets take a file for UTF-8 only if it starts with this.
#define CSV_FILE_MARK "\xEF\xBB\xBF"

// Writes a heading and then every line, oldest first, as UTF-8 with no control characters inside a
// row. A line's commas divide it into columns.
void log_write_csv(Bytes ring, CsvWriter *write, void *context);

// runtime/store/log.c
// A port that keeps a log sets the first two fields. The core never calls this flash's `sync`,
// since a program may write many lines at once; a port that has one calls it now and then.
typedef struct {
    const Flash *flash;
    uint32_t size;        // Two sectors at least.
    uint32_t end;         // Just past the newest line.
    uint32_t next_number; // 0 until the ring has been searched for its end.
} Log;

static inline Bytes log_ring(const Log *log) {
    return (Bytes){log->flash->memory, log->size};
}

void log_find_end(Log *log);
// Numbers the line and stores it. Both return false if the flash could not be written.
bool log_append(Log *log, LogLine line);
bool log_clear(Log *log);

#endif
