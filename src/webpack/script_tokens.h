// JavaScript's tokens, as far as the packer needs to tell them apart.
#ifndef DSC_WEBPACK_SCRIPT_TOKENS_H
#define DSC_WEBPACK_SCRIPT_TOKENS_H

#include "webpack/scan.h"

typedef enum {
    SCRIPT_END,
    SCRIPT_WORD, // A name or a number.
    SCRIPT_KEYWORD,
    SCRIPT_HOLE,
    SCRIPT_TEXT, // A string without its quotes, or a template's text between substitutions.
    SCRIPT_PATTERN,
    SCRIPT_SIGN,
} ScriptTokenKind;

typedef struct {
    ScriptTokenKind kind;
    Range range;
    bool starts_line;
    bool is_member;    // A word after a dot.
    bool ends_operand; // So a slash after it divides, and a bracket calls.
} ScriptToken;

typedef struct {
    const Scan *scan;
    size_t at, end;
    size_t doubted_to;
    ScriptToken last;
    VECTOR(uint8_t) brackets; // Those that are open.
    bool is_in_template;      // The next token is a template's text.
    bool is_at_substitution;
} ScriptReader;

// Reads the next token, and marks its context and that of the comments before it.
ScriptToken read_script_token(ScriptReader *reader);

static inline bool is_sign(const Scan *scan, ScriptToken token, const char *spaced_signs) {
    return token.kind == SCRIPT_SIGN && is_any_word(scan, token.range, spaced_signs);
}

#endif
