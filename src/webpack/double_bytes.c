// Hides the second bytes of Shift-JIS, GBK and Big5 characters from the scanners, since such a
// byte can have the code of a backslash, a backquote, a brace or a tilde.
#include "dsc/characters.h"
#include "webpack/packer.h"

enum { FIRST_LEAD = 0x81, FIRST_TRAIL = 0x40, FIRST_KANA = 0xA0, LAST_KANA = 0xDF };

Range declared_charset(const Scan *scan) {
    const Bytes text = scan->text;
    size_t at = MIN(find_word(scan, all_of(scan), "charset") + strlen("charset"), text.size);
    while (at < text.size && is_one_of(text.data[at], " =\"'"))
        at++;
    return (Range){at, find_any(scan, at, " \"';/>\r\n")};
}

DoubleBytes declared_double_bytes(Bytes text) {
    const Scan scan = {.text = text};
    const Range name = declared_charset(&scan);
    const size_t at = name.start;
    if (is_any_word(&scan, name, "shift_jis shift-jis sjis x-sjis ms_kanji ms932 windows-31j"))
        return DOUBLE_BYTES_SHIFT_JIS;
    if (is_any_word(&scan, name, "gbk gb2312 gb18030 x-gbk big5 big5-hkscs euc-kr ks_c_5601-1987"))
        return DOUBLE_BYTES_ALL_HIGH;
    return scan_matches(&scan, at, "iso-8859") || scan_matches(&scan, at, "windows-125")
               ? DOUBLE_BYTES_NONE
               : DOUBLE_BYTES_UNKNOWN;
}

// In Shift-JIS the narrow kana take one byte each.
static bool is_lead(uint8_t byte, DoubleBytes kind) {
    return byte >= FIRST_LEAD &&
           (kind == DOUBLE_BYTES_ALL_HIGH || byte < FIRST_KANA || byte > LAST_KANA);
}

// Most Japanese characters start with a byte that is rare in Western text, and in Shift-JIS every
// first byte has a second.
static bool looks_like_shift_jis(Bytes text) {
    size_t pairs = 0;
    size_t rare = 0;
    for (size_t at = 0; at < text.size; at++) {
        if (!is_lead(text.data[at], DOUBLE_BYTES_SHIFT_JIS))
            continue;
        pairs++;
        rare += text.data[at] < FIRST_KANA;
        if (++at == text.size || text.data[at] < FIRST_TRAIL)
            return false;
        // A curly quote or a euro sign may well come before a `~Name~`.
        if (text.data[at] == '~' && at + 1 < text.size && is_letter(text.data[at + 1]))
            return false;
    }
    return 2 * rare > pairs;
}

Bytes hide_second_bytes(Arena *arena, Bytes text, DoubleBytes kind) {
    if (kind == DOUBLE_BYTES_UNKNOWN)
        kind = looks_like_shift_jis(text) ? DOUBLE_BYTES_SHIFT_JIS : DOUBLE_BYTES_NONE;
    if (kind == DOUBLE_BYTES_NONE)
        return text;
    uint8_t *const hidden = (uint8_t *)arena_copy(arena, text.data, text.size);
    for (size_t at = 0; at + 1 < text.size; at++)
        if (is_lead(hidden[at], kind) && hidden[at + 1] >= FIRST_TRAIL)
            hidden[++at] = FIRST_LEAD;
    return (Bytes){hidden, text.size};
}
