// The code pages in which Windows saves text, which "encoding" in dsc.json can name.
#ifndef DSC_BASE_CODE_PAGES_H
#define DSC_BASE_CODE_PAGES_H

#include <stdbool.h>
#include <stdint.h>

// Windows' own number for the code page.
typedef uint16_t CodePage;

enum { CODE_PAGE_UNKNOWN = 0, CODE_PAGE_WESTERN = 1252, CODE_PAGE_UTF8 = 65001 };

#define CODE_PAGE_NAMES \
    "utf-8, windows-1250 to windows-1258, windows-874, shift_jis, gbk, big5 or euc-kr"

// Takes one of CODE_PAGE_NAMES, or a form such as "cp932". Gives CODE_PAGE_UNKNOWN for any other.
CodePage code_page_named(const char *name);
// Whether some of its characters take two bytes.
bool code_page_has_pairs(CodePage page);
// Whether `byte` is the first of a character's two.
bool code_page_is_lead(CodePage page, uint8_t byte);

#endif
