// Reads HTML's character references: the numbered ones, and the names that matter to a script.
#include "dsc/characters.h"
#include "webpack/packer.h"

enum { LAST_CHARACTER = 0x10FFFF };

static size_t read_numbered(Bytes text, uint32_t *character) {
    const int base = text.size > 2 && to_lower(text.data[2]) == 'x' ? 16 : 10;
    const size_t first = base == 16 ? 3 : 2;
    size_t at = first;
    uint32_t value = 0;
    for (; at < text.size && hex_value(text.data[at]) >= 0 && hex_value(text.data[at]) < base; at++)
        value = MIN(value * (uint32_t)base + (uint32_t)hex_value(text.data[at]), LAST_CHARACTER);
    if (at == first)
        return 0;
    *character = value;
    return at + (at < text.size && text.data[at] == ';');
}

size_t read_entity(Bytes text, uint32_t *character) {
    static const struct {
        const char *name;
        uint8_t character;
    } names[] = {{"&amp;", '&'},   {"&lt;", '<'},     {"&gt;", '>'},    {"&quot;", '"'},
                 {"&QUOT;", '"'},  {"&apos;", '\''},  {"&grave;", '`'}, {"&bsol;", '\\'},
                 {"&sol;", '/'},   {"&colon;", ':'},  {"&quest;", '?'}, {"&equals;", '='},
                 {"&lpar;", '('},  {"&rpar;", ')'},   {"&Tab;", '\t'},  {"&NewLine;", '\n'},
                 {"&nbsp;", 0xA0}, {"&percnt;", '%'}, {"&deg;", 0xB0}};
    if (!text.size || text.data[0] != '&')
        return 0;
    if (bytes_start_with(text, "&#"))
        return read_numbered(text, character);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!bytes_start_with(text, names[i].name))
            continue;
        *character = names[i].character;
        return strlen(names[i].name);
    }
    return 0;
}
