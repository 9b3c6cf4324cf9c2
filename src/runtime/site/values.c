// Writes a variable into a page so that it stays text, whatever it holds.
//
// Each context lists the characters that are harmless there, and everything else is escaped. That
// includes all but ASCII, so the page's own encoding does not matter. Where one language stands
// inside another, what the inner context writes is escaped again for each one around it.
#include "dsc/characters.h"
#include "runtime/site/web.h"
#include "runtime/vm/core.h"

enum { LONGEST_EXACT_NUMBER = 15 };

typedef enum {
    AS_ENTITY,
    AS_XML_ENTITY,
    AS_UNICODE_ESCAPE,
    AS_CSS_ESCAPE,
    AS_PERCENT_ESCAPE
} Escape;

typedef struct {
    const Exchange *exchange;
    Bytes outer; // The contexts that are still to be passed, from the innermost out.
} Output;

static const char markup_punctuation[] = " !#$%()*+,-./:;=?@[\\]^_{|}~";
static const char string_punctuation[] = " ,-.:_";
static const char word_punctuation[] = "-._";

static void put_escaped(Output out, Bytes text, const char *punctuation, Escape escape);

static Escape escape_of_outer(uint8_t context) {
    switch (context) {
    case CONTEXT_CODE:
    case CONTEXT_PATTERN: return AS_UNICODE_ESCAPE;
    case CONTEXT_QUERY: return AS_PERCENT_ESCAPE;
    case CONTEXT_STYLE: return AS_CSS_ESCAPE;
    default: return AS_ENTITY;
    }
}

static void put_bytes(Output out, Bytes text) {
    if (out.outer.size)
        put_escaped((Output){out.exchange, bytes_after(out.outer, 1)}, text, word_punctuation,
                    escape_of_outer(out.outer.data[0]));
    else
        send_bytes(out.exchange, text);
}

static void put_text(Output out, const char *text) {
    put_bytes(out, bytes_of(text));
}

static void put_digits(Output out, const char *before, uint32_t value, uint32_t base,
                       const char *after) {
    uint8_t room[NUMBER_TEXT_LIMIT];
    put_text(out, before);
    put_bytes(out, number_text(room, value, base));
    put_text(out, after);
}

static void put_utf16_escape(Output out, uint32_t unit) {
    put_digits(out,
               unit < 0x10     ? "\\u000"
               : unit < 0x100  ? "\\u00"
               : unit < 0x1000 ? "\\u0"
                               : "\\u",
               unit, 16, "");
}

// Escapes the character that starts `text`, and returns its size.
static size_t put_escape(Output out, Bytes text, Escape escape) {
    uint32_t character = text.data[0];
    const size_t size = escape == AS_PERCENT_ESCAPE ? 1 : utf8_decode(text, &character);
    const bool is_illegal_xml = (character < ' ' && !is_one_of((int)character, "\t\n\r")) ||
                                character == 0xFFFE || character == 0xFFFF;
    if (escape == AS_PERCENT_ESCAPE) {
        put_digits(out, character < 0x10 ? "%0" : "%", character, 16, "");
    } else if (escape == AS_CSS_ESCAPE) {
        put_digits(out, "\\", character, 16, " ");
    } else if (escape != AS_UNICODE_ESCAPE) {
        put_digits(out, "&#",
                   escape == AS_XML_ENTITY && is_illegal_xml ? REPLACEMENT_CHARACTER : character,
                   10, ";");
    } else if (character > 0xFFFF) {
        put_utf16_escape(out, 0xD7C0 + (character >> 10));
        put_utf16_escape(out, 0xDC00 + (character & 0x3FF));
    } else {
        put_utf16_escape(out, character);
    }
    return size;
}

static size_t harmless_run(Bytes text, const char *punctuation) {
    size_t run = 0;
    while (run < text.size &&
           (is_alphanumeric(text.data[run]) || is_one_of(text.data[run], punctuation)))
        run++;
    return run;
}

// Without `punctuation`, even letters and digits are escaped.
static void put_escaped(Output out, Bytes text, const char *punctuation, Escape escape) {
    while (text.size) {
        const size_t run = punctuation ? harmless_run(text, punctuation) : 0;
        put_bytes(out, (Bytes){text.data, run});
        text = bytes_after(text, run ? run : put_escape(out, text, escape));
    }
}

// Writes a value inside a tag. Plain words such as "checked" become attributes, unless one starts
// with "on" like an event handler. Anything else becomes the value of a harmless attribute.
static void put_bare(Output out, Bytes text) {
    bool is_words = harmless_run(text, " -") == text.size;
    for (size_t i = 0; i + 1 < text.size; i++)
        if ((i == 0 || text.data[i - 1] == ' ') && to_lower(text.data[i]) == 'o' &&
            to_lower(text.data[i + 1]) == 'n')
            is_words = false;
    put_text(out, is_words ? "" : " data-text=\"");
    put_escaped(out, text, markup_punctuation, AS_ENTITY);
    put_text(out, is_words ? "" : "\" ");
}

// Any scheme but http, https and mailto could run a script, so such text is made a relative link.
static void disarm_scheme(Output out, Bytes text) {
    const size_t colon = bytes_find(text, ':');
    const bool has_scheme = colon < text.size && colon < bytes_find(text, '/');
    if (has_scheme && !bytes_start_with(text, "http:") && !bytes_start_with(text, "https:") &&
        !bytes_start_with(text, "mailto:"))
        put_text(out, "./");
}

// A link to dscript.cgi has its `?` escaped, so that it carries no command.
static void put_link(Output out, Bytes text) {
    WebPath path = {0};
    const bool is_command = !web_path_follow(&path, (Bytes){text.data, bytes_find(text, '?')}) ||
                            bytes_equal(web_path_name(&path), bytes_of("dscript.cgi"));
    disarm_scheme(out, text);
    put_escaped(out, text, is_command ? "-._/:" : "!#$%&'()*+,-./:;=?@[]_~", AS_PERCENT_ESCAPE);
}

// Whether a style's function only works out a value. Those such as `url` fetch something.
static bool is_pure_function(Bytes name) {
    static const char *const names[] = {
        "rgb",      "rgba",  "hsl",  "hsla",   "hwb",       "lab",        "lch",
        "oklab",    "oklch", "calc", "min",    "max",       "clamp",      "var",
        "gradient", "scale", "blur", "rotate", "translate", "translatex", "translatey"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t same = 0;
        while (same < name.size && names[i][same] &&
               to_lower(name.data[same]) == (uint8_t)names[i][same])
            same++;
        if (same == name.size && !names[i][same])
            return true;
    }
    return false;
}

// Brackets stay as they are if they all close, and all belong to pure functions.
static void put_style_value(Output out, Bytes text) {
    size_t depth = 0;
    size_t word = 0;
    bool is_pure = true;
    for (size_t i = 0; is_pure && i < text.size; i++) {
        if (text.data[i] == '(') {
            is_pure = is_pure_function((Bytes){text.data + word, i - word});
            depth++;
        } else if (text.data[i] == ')') {
            is_pure = depth-- > 0;
        }
        word = is_letter(text.data[i]) ? word : i + 1;
    }
    put_escaped(out, text, is_pure && !depth ? " #%()+,-./_" : " #%,-._", AS_CSS_ESCAPE);
}

static bool is_plain_number(Bytes text) {
    for (size_t i = 0; i < text.size; i++)
        if (!is_digit(text.data[i]))
            return false;
    return text.size && text.size <= LONGEST_EXACT_NUMBER &&
           (text.size == 1 || text.data[0] != '0');
}

static void put_as_code(Output out, Bytes text, const char *quote) {
    put_text(out, is_plain_number(text) ? "" : quote);
    put_escaped(out, text, word_punctuation, AS_UNICODE_ESCAPE);
    put_text(out, is_plain_number(text) ? "" : quote);
}

static void put_string(Output out, Bytes text, WebContext context) {
    switch (context) {
    case CONTEXT_TEXT: put_escaped(out, text, markup_punctuation, AS_ENTITY); break;
    case CONTEXT_XML: put_escaped(out, text, markup_punctuation, AS_XML_ENTITY); break;
    case CONTEXT_INERT: put_escaped(out, text, NULL, AS_XML_ENTITY); break;
    case CONTEXT_BARE: put_bare(out, text); break;
    case CONTEXT_URL:
        disarm_scheme(out, text);
        put_escaped(out, text, "-._/:?#%", AS_ENTITY);
        break;
    case CONTEXT_LINK: put_link(out, text); break;
    case CONTEXT_HOST: put_escaped(out, text, "-._/:[]", AS_PERCENT_ESCAPE); break;
    case CONTEXT_PATH: put_escaped(out, text, "-._/", AS_PERCENT_ESCAPE); break;
    case CONTEXT_QUERY: put_escaped(out, text, word_punctuation, AS_PERCENT_ESCAPE); break;
    case CONTEXT_CODE: put_as_code(out, text, "\""); break;
    case CONTEXT_HANDLER_CODE: put_as_code(out, text, "&#34;"); break;
    case CONTEXT_STRING: put_escaped(out, text, string_punctuation, AS_UNICODE_ESCAPE); break;
    case CONTEXT_PATTERN: put_escaped(out, text, "", AS_UNICODE_ESCAPE); break;
    case CONTEXT_STYLE: put_escaped(out, text, " #%,-._", AS_CSS_ESCAPE); break;
    case CONTEXT_STYLE_VALUE: put_style_value(out, text); break;
    case CONTEXT_PLAIN: put_bytes(out, text); break;
    default:
        // Without quotes, an empty value would take the next attribute for its own.
        put_text(out, context == CONTEXT_WHOLE_UNQUOTED && !text.size ? "\"\"" : "");
        put_escaped(out, text, word_punctuation, AS_ENTITY);
    }
}

// Writes a quote if the outer context at `index` needs quotes round what the inner ones write.
static void put_outer_quote(const Exchange *exchange, Bytes contexts, size_t index) {
    if (contexts.data[index] == CONTEXT_CODE || contexts.data[index] == CONTEXT_WHOLE_UNQUOTED)
        put_text((Output){exchange, bytes_after(contexts, index + 1)}, "\"");
}

static void put_nested(const Exchange *exchange, Bytes text, Bytes contexts) {
    if (!contexts.size || contexts.size > WEB_NESTING_LIMIT)
        return;
    for (size_t i = contexts.size - 1; i > 0; i--)
        put_outer_quote(exchange, contexts, i);
    put_string((Output){exchange, bytes_after(contexts, 1)}, text, (WebContext)contexts.data[0]);
    for (size_t i = 1; i < contexts.size; i++)
        put_outer_quote(exchange, contexts, i);
}

static void put_number(Output out, int32_t value, WebContext context) {
    // In code, the space keeps `a-~Name~` from becoming `a--1`.
    const char *const minus = context == CONTEXT_CODE           ? " -"
                              : context == CONTEXT_HANDLER_CODE ? "&#32;-"
                                                                : "-";
    put_digits(out, value < 0 ? minus : "", value < 0 ? 0U - (uint32_t)value : (uint32_t)value, 10,
               "");
}

// A variable's value: text, or numbers of `width` bytes each.
typedef struct {
    Bytes bytes;
    size_t width; // 0 for text.
} Value;

Bytes read_variable(Machine *machine, const WebVariable *variable, uint8_t room[4]) {
    if (is_port(variable)) {
        put32(room, (uint32_t)(variable->kind == WEB_PORT
                                   ? machine_look_at_port(machine, variable->address)
                                   : machine_read_analog(machine, variable->address)));
        return (Bytes){room, 4};
    }
    const Bytes stored = machine_peek(machine, variable->address, variable->size);
    return variable->type == VALUE_STRING ? (Bytes){stored.data, bytes_find(stored, 0)} : stored;
}

static Value read_value(Machine *machine, WebVariable variable, uint8_t room[4]) {
    if (variable.kind == WEB_PASSWORD)
        return (Value){machine_setting_text(machine, KEY_HTTP_PASSWORD), 0};
    const size_t width = is_port(&variable)              ? 4
                         : variable.type == VALUE_STRING ? 0
                                                         : value_width(variable.type);
    return (Value){read_variable(machine, &variable, room), width};
}

static bool value_equals(Value value, Bytes text) {
    if (!value.width)
        return bytes_equal(value.bytes, text);
    const bool is_empty = !text.size;
    const int32_t number = number_from_text(&text);
    return !is_empty && !text.size && value.bytes.size == value.width &&
           get_signed(value.bytes.data, value.width) == number;
}

// Adds an option for a value that is not among the choices. Without one a browser would show the
// first choice, and saving the form would then change the value.
static void send_unlisted(const Exchange *exchange, WebVariable variable, Value value,
                          Bytes choices) {
    while (choices.size)
        if (value_equals(value, take_item(&choices, 0)))
            return;
    send_text(exchange, "<option selected value=\"");
    send_value(exchange, variable, CONTEXT_TEXT);
    send_text(exchange, "\">");
    send_value(exchange, variable, CONTEXT_TEXT);
    send_text(exchange, "</option>");
}

void send_value(const Exchange *exchange, WebVariable variable, WebContext context) {
    uint8_t room[4];
    const Output out = {.exchange = exchange};
    const Value value = read_value(exchange->site->machine, variable, room);
    const Bytes argument = bytes_after(variable.name, strlen(WEB_ARGUMENT_MARK));
    if (context == CONTEXT_TICKED)
        put_text(out, value.bytes.size && !value_equals(value, bytes_of("0")) ? " checked" : "");
    else if (context == CONTEXT_CHECKED)
        put_text(out, value_equals(value, argument) ? " checked" : "");
    else if (context == CONTEXT_SELECTED)
        put_text(out, value_equals(value, argument) ? " selected" : "");
    else if (context == CONTEXT_UNLISTED)
        send_unlisted(exchange, variable, value, argument);
    else if (!value.width && context == CONTEXT_NESTED)
        put_nested(exchange, value.bytes, argument);
    else if (!value.width)
        put_string(out, value.bytes, context);
    else
        for (size_t at = 0; at + value.width <= value.bytes.size; at += value.width) {
            put_text(out, at ? "," : "");
            put_number(out, get_signed(value.bytes.data + at, value.width), context);
        }
}
