// Knows code pages by their names, and which of their characters take two bytes.
#include "dsc/base/code_pages.h"

#include "dsc/base/text.h"
#include <stdlib.h>

enum { THAI = 874, JAPANESE = 932, SIMPLIFIED = 936, KOREAN = 949, TRADITIONAL = 950 };
enum { FIRST_EUROPEAN = 1250, LAST_EUROPEAN = 1258 };
enum { FIRST_LEAD = 0x81, FIRST_KANA = 0xA0, LAST_KANA = 0xDF };

bool code_page_has_pairs(CodePage page) {
    return page == JAPANESE || page == SIMPLIFIED || page == KOREAN || page == TRADITIONAL;
}

static CodePage page_numbered(const char *name, const char *prefix) {
    char *end = NULL;
    if (compare_start_any_case(name, prefix, strlen(prefix)) != 0)
        return CODE_PAGE_UNKNOWN;
    const unsigned long page = strtoul(name + strlen(prefix), &end, 10);
    if (*end || page > LAST_EUROPEAN)
        return CODE_PAGE_UNKNOWN;
    return page == THAI || page >= FIRST_EUROPEAN || code_page_has_pairs((CodePage)page)
               ? (CodePage)page
               : CODE_PAGE_UNKNOWN;
}

CodePage code_page_named(const char *name) {
    static const struct {
        const char *name;
        CodePage page;
    } names[] = {{"utf-8", CODE_PAGE_UTF8}, {"utf8", CODE_PAGE_UTF8}, {"shift_jis", JAPANESE},
                 {"shift-jis", JAPANESE},   {"sjis", JAPANESE},       {"gbk", SIMPLIFIED},
                 {"gb2312", SIMPLIFIED},    {"euc-kr", KOREAN},       {"big5", TRADITIONAL}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (compare_any_case(names[i].name, name) == 0)
            return names[i].page;
    const CodePage page = page_numbered(name, "windows-");
    return page ? page : page_numbered(name, "cp");
}

// In Shift-JIS the narrow kana take one byte each.
bool code_page_is_lead(CodePage page, uint8_t byte) {
    return code_page_has_pairs(page) && byte >= FIRST_LEAD &&
           (page != JAPANESE || byte < FIRST_KANA || byte > LAST_KANA);
}
