// Warns of text in quotes that may not hold the bytes that its author expects.
#include "dsc/characters.h"
#include "sema/checker.h"

static bool is_escape(const char *after) {
    return is_one_of(after[0], "rnt") || (after[0] == 'x' && hex_value((uint8_t)after[1]) >= 0 &&
                                          hex_value((uint8_t)after[2]) >= 0);
}

// Returns the letter of the first `\r`, `\n`, `\t` or `\x1B`, or 0. Any other backslash marks a
// pattern, JSON or a Windows path, where the backslashes are meant.
static char escape_in(const char *text) {
    char first = 0;
    for (const char *at = strchr(text, '\\'); at; at = strchr(at + 1, '\\')) {
        if (!is_escape(at + 1) || (at - text == 2 && text[1] == ':'))
            return 0;
        if (!first)
            first = at[1];
    }
    return first;
}

static void check_escapes(Checker *checker, const Expr *literal) {
    const char letter = escape_in(literal->name->text);
    if (letter)
        REPORT(checker, BACKSLASH, literal->span,
               "text has no escapes, so `\\%c` is a backslash and a letter", letter)
            ->help = letter == 'x' ? "join a byte on by its code: `\"a\" ~ {c} 0x1B`"
                     : letter == 't'
                         ? "join a tab on by its code: `\"a\" ~ {c} 9 ~ \"b\"`"
                         : "join a line end on by its codes: `\"OK\" ~ {c} 13 ~ {c} 10`";
}

Type check_literal_text(Checker *checker, const Expr *literal) {
    const Bytes text = name_bytes(literal->name);
    bool has_backslash = false;
    bool is_ascii = true;
    for (size_t i = 0; i < text.size; i++) {
        has_backslash |= text.data[i] == '\\';
        is_ascii &= text.data[i] < 0x80;
    }
    if (has_backslash)
        check_escapes(checker, literal);
    if (!is_ascii)
        REPORT(checker, PORTABILITY, literal->span,
               "dsc stores this text as UTF-8, but the vendor's IDE may store other bytes")
            ->help = "give each byte over 127 by its code, as in `{c} 194 ~ {c} 176` for a degree "
                     "sign";
    return TYPE_TEXT;
}
