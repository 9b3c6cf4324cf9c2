// Converts text between Unicode's encodings and Windows-1252. JavaScript can write none of them but
// UTF-8, and reads Windows-1252 more loosely than iconv does.
#include "dsc/characters.h"
#include "dsc/os/os.h"

enum { HIGH_HALF = 0xD800, LOW_HALF = 0xDC00, AFTER_HALVES = 0xE000, FIRST_PAIRED = 0x10000 };
enum { LAST_CHARACTER = 0x10FFFF, FIRST_SPECIAL = 0x80 };

typedef struct {
    const char *name;
    size_t width; // Of a unit, or 0 for UTF-8.
    bool is_big_endian;
} Form;

// Where Windows-1252 differs from Latin-1. Five of these bytes have no character.
static const uint16_t specials[32] = {
    0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};

static const Form *form_named(const char *name) {
    static const Form forms[] = {{"UTF-8", 0, false},    {"WINDOWS-1252", 1, false},
                                 {"UTF-16LE", 2, false}, {"UTF-16BE", 2, true},
                                 {"UTF-32LE", 4, false}, {"UTF-32BE", 4, true}};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (compare_any_case(forms[i].name, name) == 0)
            return &forms[i];
    return NULL;
}

static bool is_special(uint32_t byte) {
    return byte - FIRST_SPECIAL < COUNT_OF(specials);
}

static bool take_unit(const Form *form, Bytes *text, uint32_t *unit) {
    if (text->size < form->width)
        return false;
    *unit = 0;
    for (size_t i = 0; i < form->width; i++)
        *unit = *unit << 8 | text->data[form->is_big_endian ? i : form->width - 1 - i];
    *text = bytes_after(*text, form->width);
    return true;
}

static bool take_character(const Form *form, Bytes *text, uint32_t *character) {
    uint32_t low = 0;
    if (!form->width) {
        const size_t length = utf8_decode(*text, character);
        *text = bytes_after(*text, length);
        return length > 1 || *character < 0x80;
    }
    if (!take_unit(form, text, character))
        return false;
    if (form->width == 1 && is_special(*character))
        return (*character = specials[*character - FIRST_SPECIAL]) != 0;
    if (form->width != 2 || *character < HIGH_HALF || *character >= LOW_HALF)
        return true;
    if (!take_unit(form, text, &low) || low < LOW_HALF || low >= AFTER_HALVES)
        return false;
    *character = FIRST_PAIRED + ((*character - HIGH_HALF) << 10) + (low - LOW_HALF);
    return true;
}

static void add_unit(const Form *form, uint32_t unit, Buffer *out) {
    for (size_t i = 0; i < form->width; i++)
        buffer_add_byte(out,
                        (uint8_t)(unit >> 8 * (form->is_big_endian ? form->width - 1 - i : i)));
}

static bool add_windows_1252(uint32_t character, Buffer *out) {
    uint32_t byte = character;
    for (uint32_t i = 0; character > UINT8_MAX && i < COUNT_OF(specials); i++)
        if (specials[i] == character)
            byte = FIRST_SPECIAL + i;
    if (byte > UINT8_MAX || is_special(character))
        return false;
    buffer_add_byte(out, (uint8_t)byte);
    return true;
}

static bool add_character(const Form *form, uint32_t character, Buffer *out) {
    if (character > LAST_CHARACTER || (character >= HIGH_HALF && character < AFTER_HALVES))
        return false;
    if (form->width == 1)
        return add_windows_1252(character, out);
    if (!form->width) {
        buffer_add_utf8(out, character);
    } else if (form->width == 2 && character >= FIRST_PAIRED) {
        add_unit(form, HIGH_HALF + ((character - FIRST_PAIRED) >> 10), out);
        add_unit(form, LOW_HALF + (character & 0x3FF), out);
    } else {
        add_unit(form, character, out);
    }
    return true;
}

bool os_convert_text(const char *from, const char *to, Bytes text, Buffer *converted) {
    const Form *const source = form_named(from);
    const Form *const target = form_named(to);
    bool is_whole = source && target;
    for (uint32_t character = 0; is_whole && text.size;)
        is_whole = take_character(source, &text, &character) &&
                   add_character(target, character, converted);
    return is_whole;
}
