// Writes a mail's headers and body. The core has vetted the addresses. Subject and body can hold
// anything, and are encoded if they must be.
#include "dsc/characters.h"
#include "ports/hosted/letter.h"

enum { LONGEST_LINE = 900, SUBJECT_PIECE = 39, BODY_PIECE = 57 };

static bool is_plain(Bytes text) {
    for (size_t i = 0, column = 0; i < text.size; i++) {
        column = text.data[i] == '\n' ? 0 : column + 1;
        if (column > LONGEST_LINE || text.data[i] > '~' ||
            (text.data[i] < ' ' && !is_one_of(text.data[i], "\t\r\n")))
            return false;
    }
    return true;
}

static void add_base64(Buffer *out, Bytes piece) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (; piece.size; piece = bytes_after(piece, 3)) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (i < piece.size ? piece.data[i] : 0);
        for (size_t i = 0; i < 4; i++)
            buffer_add_byte(out,
                            i <= piece.size ? (uint8_t)digits[bits >> (18 - 6 * i) & 63] : '=');
    }
}

// Gives valid UTF-8, with `line_end` for each line end of any kind.
static Bytes normalised(Arena *arena, Bytes text, const char *line_end) {
    Buffer out = {.arena = arena};
    for (uint32_t character = 0; text.size;) {
        text = bytes_after(text, bytes_start_with(text, "\r\n") ? 1 : 0);
        text = bytes_after(text, utf8_decode(text, &character));
        if (character == '\r' || character == '\n')
            buffer_add_text(&out, line_end);
        else
            buffer_add_utf8(&out, character);
    }
    return buffer_bytes(&out);
}

static void add_subject(Buffer *out, Bytes subject) {
    buffer_add_text(out, "Subject: ");
    if (is_plain(subject) && !(subject.size && find_bytes(subject.data, subject.size, "=?", 2))) {
        buffer_add_bytes(out, subject);
        return;
    }
    while (subject.size) {
        size_t size = MIN(subject.size, SUBJECT_PIECE);
        while (size < subject.size && utf8_continues(subject.data[size]))
            size--;
        buffer_add_text(out, "=?UTF-8?B?");
        add_base64(out, (Bytes){subject.data, size});
        subject = bytes_after(subject, size);
        buffer_add_text(out, subject.size ? "?=\r\n " : "?=");
    }
}

static void add_body(Buffer *out, Bytes body) {
    const bool needs_encoding = !is_plain(body);
    buffer_format(
        out, "Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: %s\r\n\r\n",
        needs_encoding ? "base64" : "7bit");
    for (size_t piece = needs_encoding ? BODY_PIECE : body.size; body.size;
         body = bytes_after(body, piece)) {
        if (needs_encoding)
            add_base64(out, (Bytes){body.data, MIN(body.size, piece)});
        else
            buffer_add_bytes(out, body);
        if (out->data[out->size - 1] != '\n')
            buffer_add_text(out, "\r\n");
    }
}

static void add_date(Buffer *out, int64_t utc_us) {
    static const char *const weekdays[] = {"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"};
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                         "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    const int64_t seconds = MAX(utc_us, 0) / US_PER_SECOND;
    const uint32_t days = (uint32_t)(seconds / SECONDS_PER_DAY);
    const uint32_t of_day = (uint32_t)(seconds % SECONDS_PER_DAY);
    const Date date = calendar_date(days);
    buffer_format(out, "Date: %s, %02u %s %u %02u:%02u:%02u +0000\r\n",
                  weekdays[calendar_weekday(days)], date.day, months[date.month - 1], date.year,
                  of_day / SECONDS_PER_HOUR, of_day / 60 % 60, of_day % 60);
}

Bytes letter_text(Letter *letter, Bytes subject, Bytes body, int64_t utc_us) {
    Buffer out = {.arena = &letter->arena};
    uint8_t unique[8] = {0};
    require(os_random(unique, sizeof unique));
    add_date(&out, utc_us);
    buffer_format(&out, "From: <%s>\r\nTo: <%s>\r\nMessage-ID: <%08x%08x@dsc.invalid>\r\n",
                  letter->from, letter->to, get32(unique), get32(unique + 4));
    add_subject(&out, normalised(&letter->arena, subject, " "));
    buffer_add_text(&out, "\r\nMIME-Version: 1.0\r\n");
    add_body(&out, normalised(&letter->arena, body, "\r\n"));
    return buffer_bytes(&out);
}
