// Writes a variable into a page so that it stays text, whatever it holds.
//
// Each context lists the characters that are harmless there, and everything else is escaped. That
// includes all but ASCII, so the page's own encoding does not matter.
#include "dsc/characters.h"
#include "runtime/core.h"
#include "runtime/web.h"

enum { LONGEST_EXACT_NUMBER = 15 };

typedef enum { AS_ENTITY, AS_XML_ENTITY, AS_UNICODE_ESCAPE, AS_CSS_ESCAPE } Escape;

static void send_digits(const Exchange *exchange, const char *before, uint32_t value, uint32_t base,
                        const char *after) {
    uint8_t room[NUMBER_TEXT_LIMIT];
    send_text(exchange, before);
    send_bytes(exchange, number_text(room, value, base));
    send_text(exchange, after);
}

static void send_utf16_escape(const Exchange *exchange, uint32_t unit) {
    send_digits(exchange,
                unit < 0x10     ? "\\u000"
                : unit < 0x100  ? "\\u00"
                : unit < 0x1000 ? "\\u0"
                                : "\\u",
                unit, 16, "");
}

static void send_escape(const Exchange *exchange, uint32_t character, Escape escape) {
    const bool is_illegal_xml = (character < ' ' && !is_one_of((int)character, "\t\n\r")) ||
                                character == 0xFFFE || character == 0xFFFF;
    if (escape == AS_CSS_ESCAPE) {
        send_digits(exchange, "\\", character, 16, " ");
    } else if (escape != AS_UNICODE_ESCAPE) {
        send_digits(exchange, "&#",
                    escape == AS_XML_ENTITY && is_illegal_xml ? REPLACEMENT_CHARACTER : character,
                    10, ";");
    } else if (character > 0xFFFF) {
        send_utf16_escape(exchange, 0xD7C0 + (character >> 10));
        send_utf16_escape(exchange, 0xDC00 + (character & 0x3FF));
    } else {
        send_utf16_escape(exchange, character);
    }
}

static size_t harmless_run(Bytes text, const char *punctuation) {
    size_t run = 0;
    while (run < text.size &&
           (is_alphanumeric(text.data[run]) || is_one_of(text.data[run], punctuation)))
        run++;
    return run;
}

static void send_escaped(const Exchange *exchange, Bytes text, const char *punctuation,
                         Escape escape) {
    for (uint32_t character = 0; text.size;) {
        const size_t run = harmless_run(text, punctuation);
        send_bytes(exchange, (Bytes){text.data, run});
        text = bytes_after(text, run ? run : utf8_decode(text, &character));
        if (!run)
            send_escape(exchange, character, escape);
    }
}

static const char markup_punctuation[] = " !#$%()*+,-./:;=?@[\\]^_{|}~";
static const char string_punctuation[] = " ,-.:_";
static const char word_punctuation[] = "-._";

// Words such as "checked" become attributes. Anything else is kept as the value of a harmless one.
static void send_bare(const Exchange *exchange, Bytes text) {
    bool is_words = harmless_run(text, " -") == text.size;
    for (size_t i = 0; i + 1 < text.size; i++)
        if ((i == 0 || text.data[i - 1] == ' ') && to_lower(text.data[i]) == 'o' &&
            to_lower(text.data[i + 1]) == 'n')
            is_words = false;
    send_text(exchange, is_words ? "" : " data-text=\"");
    send_escaped(exchange, text, markup_punctuation, AS_ENTITY);
    send_text(exchange, is_words ? "" : "\" ");
}

// A scheme other than these could run a script, so the text is made a relative link instead.
static void send_url(const Exchange *exchange, Bytes text) {
    const size_t colon = bytes_find(text, ':');
    const bool has_scheme = colon < text.size && colon < bytes_find(text, '/');
    if (has_scheme && !bytes_start_with(text, "http:") && !bytes_start_with(text, "https:") &&
        !bytes_start_with(text, "mailto:"))
        send_text(exchange, "./");
    send_escaped(exchange, text, "-._/:?#%", AS_ENTITY);
}

static bool is_plain_number(Bytes text) {
    for (size_t i = 0; i < text.size; i++)
        if (!is_digit(text.data[i]))
            return false;
    return text.size && text.size <= LONGEST_EXACT_NUMBER &&
           (text.size == 1 || text.data[0] != '0');
}

static void send_as_code(const Exchange *exchange, Bytes text, const char *quote) {
    send_text(exchange, is_plain_number(text) ? "" : quote);
    send_escaped(exchange, text, word_punctuation, AS_UNICODE_ESCAPE);
    send_text(exchange, is_plain_number(text) ? "" : quote);
}

static void send_string(const Exchange *exchange, Bytes text, WebContext context) {
    switch (context) {
    case CONTEXT_TEXT: send_escaped(exchange, text, markup_punctuation, AS_ENTITY); break;
    case CONTEXT_XML: send_escaped(exchange, text, markup_punctuation, AS_XML_ENTITY); break;
    case CONTEXT_BARE: send_bare(exchange, text); break;
    case CONTEXT_URL: send_url(exchange, text); break;
    case CONTEXT_CODE: send_as_code(exchange, text, "\""); break;
    case CONTEXT_HANDLER_CODE: send_as_code(exchange, text, "&#34;"); break;
    case CONTEXT_STRING: send_escaped(exchange, text, string_punctuation, AS_UNICODE_ESCAPE); break;
    case CONTEXT_STYLE: send_escaped(exchange, text, " #%,-._", AS_CSS_ESCAPE); break;
    case CONTEXT_PLAIN: send_bytes(exchange, text); break;
    default:
        // Without quotes, an empty value would take the next attribute for its own.
        send_text(exchange, context == CONTEXT_WHOLE_UNQUOTED && !text.size ? "\"\"" : "");
        send_escaped(exchange, text, word_punctuation, AS_ENTITY);
    }
}

static void send_number(const Exchange *exchange, int32_t value, WebContext context) {
    // In code, the space keeps `a-~Name~` from becoming `a--1`.
    const char *const minus = context == CONTEXT_CODE           ? " -"
                              : context == CONTEXT_HANDLER_CODE ? "&#32;-"
                                                                : "-";
    send_digits(exchange, value < 0 ? minus : "",
                value < 0 ? 0U - (uint32_t)value : (uint32_t)value, 10, "");
}

void send_value(const Exchange *exchange, WebVariable variable, WebContext context) {
    Machine *const machine = exchange->site->machine;
    const Bytes stored = machine_peek(machine, variable.address, variable.size);
    const size_t width = value_width(variable.type);
    if (variable.kind == WEB_PORT)
        send_number(exchange, machine_read_port(machine, variable.address), context);
    else if (variable.kind == WEB_ANALOG)
        send_number(exchange, machine_read_analog(machine, variable.address), context);
    else if (variable.kind == WEB_PASSWORD)
        send_string(exchange, machine_setting_text(machine, KEY_HTTP_PASSWORD), context);
    else if (variable.type == VALUE_STRING)
        send_string(exchange, (Bytes){stored.data, bytes_find(stored, 0)}, context);
    else
        for (size_t at = 0; at + width <= stored.size; at += width) {
            send_text(exchange, at ? "," : "");
            send_number(exchange, get_signed(stored.data + at, width), context);
        }
}
