// Writes a log as CSV (RFC 4180) that is safe to open in a spreadsheet or to print in a terminal.
//
// A spreadsheet runs a cell that starts like a formula, so such a cell gets an apostrophe in front
// unless it is a plain number. Much of Europe divides cells at semicolons, so the text after each
// semicolon is treated as a cell too.
#include "dsc/calendar.h"
#include "dsc/characters.h"
#include "dsc/log.h"

enum { DIGITS_LIMIT = 10, WIDE_FORMS = 0xFEE0, FIRST_AFTER_CONTROLS = 0xA0, DELETE = 0x7F };

typedef struct {
    CsvWriter *write;
    void *context;
    size_t columns; // For values. Every row has that many, as strict readers want.
} Table;

static void put_text(const Table *table, const char *text) {
    if (*text)
        table->write(table->context, bytes_of(text));
}

static void put_number(const Table *table, const char *before, uint32_t number, size_t width) {
    uint8_t digits[DIGITS_LIMIT];
    size_t size = 0;
    for (; number || size < width; number /= 10)
        digits[sizeof digits - ++size] = (uint8_t)('0' + number % 10);
    put_text(table, before);
    table->write(table->context, (Bytes){digits + sizeof digits - size, size});
}

static void put_time(const Table *table, uint32_t utc) {
    const Date date = calendar_date(utc / SECONDS_PER_DAY);
    put_number(table, "", date.year, 4);
    put_number(table, "-", date.month, 2);
    put_number(table, "-", date.day, 2);
    put_number(table, " ", utc % SECONDS_PER_DAY / SECONDS_PER_HOUR, 2);
    put_number(table, ":", utc / 60 % 60, 2);
    put_number(table, ":", utc % 60, 2);
}

static Bytes without_leading(Bytes text, const char *characters) {
    while (text.size && is_one_of(text.data[0], characters))
        text = bytes_after(text, 1);
    return text;
}

static bool is_signed_number(Bytes value) {
    size_t digits = 0;
    size_t points = 0;
    value = without_leading(value, " ");
    for (size_t i = 1; i < value.size; i++) {
        digits += is_digit(value.data[i]);
        points += value.data[i] == '.';
    }
    return digits && points <= 1 && 1 + digits + points == value.size &&
           is_one_of(value.data[0], "+-");
}

// A reader may drop leading spaces and quotes, and Japanese ones take the full-width signs too.
static bool starts_like_formula(Bytes cell) {
    uint32_t first = 0;
    cell = without_leading(cell, " \"");
    if (cell.size)
        utf8_decode(cell, &first);
    return is_one_of((int)(first > WIDE_FORMS ? first - WIDE_FORMS : first), "=+-@");
}

// A control character, or a byte that is not UTF-8, is spelt out as \x1B.
static void put_characters(const Table *table, Bytes text) {
    static const char hex[] = "0123456789ABCDEF";
    while (text.size) {
        uint32_t character = 0;
        const Bytes encoded = {text.data, utf8_decode(text, &character)};
        const uint8_t spelt[] = {'\\', 'x', (uint8_t)hex[character >> 4 & 15],
                                 (uint8_t)hex[character & 15]};
        const bool is_printable = encoded.size == 1 ? character >= ' ' && character < DELETE
                                                    : character >= FIRST_AFTER_CONTROLS;
        table->write(table->context, is_printable ? encoded : (Bytes){spelt, sizeof spelt});
        put_text(table, character == '"' ? "\"" : "");
        text = bytes_after(text, encoded.size);
    }
}

static void put_value(const Table *table, Bytes value, const char *remark) {
    const char *const quote = bytes_find(value, '"') < value.size ? "\"" : "";
    const bool is_number = !*remark && is_signed_number(value);
    put_text(table, ",");
    put_text(table, quote);
    while (value.size) {
        const size_t size = bytes_find(value, ';');
        put_text(table, !is_number && starts_like_formula(value) ? "'" : "");
        put_characters(table, (Bytes){value.data, MIN(size + 1, value.size)});
        value = bytes_after(value, size + 1);
    }
    put_text(table, remark);
    put_text(table, quote);
}

static size_t count_values(Bytes text) {
    size_t count = 1;
    for (size_t i = 0; i < text.size; i++)
        count += text.data[i] == ',';
    return count;
}

static void end_row(const Table *table, size_t filled) {
    for (; filled < table->columns; filled++)
        put_text(table, ",");
    put_text(table, "\r\n");
}

static void put_line(const Table *table, const LogLine *line) {
    const size_t count = count_values(line->text);
    Bytes rest = line->text;
    if (line->utc)
        put_time(table, line->utc);
    put_number(table, ",", line->uptime, 1);
    for (size_t i = 1; i <= count; i++) {
        const Bytes value = {rest.data, bytes_find(rest, ',')};
        put_value(table, value, line->is_cut && i == count ? " [cut]" : "");
        rest = bytes_after(rest, value.size + 1);
    }
    end_row(table, count);
}

static void put_gap(const Table *table, uint32_t lost) {
    put_number(table, ",,[lines lost: ", lost, 1);
    put_text(table, "]");
    end_row(table, 1);
}

static void put_heading(const Table *table) {
    put_text(table, "utc,uptime");
    for (uint32_t column = 1; column <= table->columns; column++)
        put_number(table, ",value", column, 1);
    end_row(table, table->columns);
}

void log_write_csv(Bytes ring, CsvWriter *write, void *context) {
    Table table = {write, context, 1};
    const LogWalk start = log_walk(ring);
    uint32_t previous = 0;
    LogLine line;
    for (LogWalk walk = start; log_walk_on(&walk, &line);)
        table.columns = MAX(table.columns, count_values(line.text));
    put_heading(&table);
    for (LogWalk walk = start; log_walk_on(&walk, &line); previous = line.number) {
        if (previous && line.number > previous && line.number - previous > 1)
            put_gap(&table, line.number - previous - 1);
        put_line(&table, &line);
    }
}
