// Turns source text into tokens, leaving out comments and what `#ifdef` skips.
#ifndef DSC_LEXER_LEXER_H
#define DSC_LEXER_LEXER_H

#include "dsc/base/diagnostics.h"
#include "dsc/base/names.h"
#include "dsc/os/files.h"

// clang-format off
// The tokens that the grammar knows. The order matters to the predicates below.
#define DSC_TOKENS(X) \
    X(NAME) X(NUMBER) X(STRING) X(RIGHT_PAREN) X(RIGHT_BRACKET) \
    X(LEFT_PAREN) X(LEFT_BRACKET) X(FORMAT) X(MINUS) X(OPERATOR) X(COMPARISON) X(EQUALS) X(COMPOUND) \
    X(TILDE) X(AND) X(OR) X(COMMA) X(DOT) X(COLON) X(BANG) X(INPUT) X(INVALID) \
    X(THEN) X(TO) X(IS) X(WHILE) X(UNTIL) X(END_OF_LINE) \
    X(IF) X(IF_BLOCK) X(FOR) X(DO) X(SELECT) X(RETURN) X(RETURN_VALUE) \
    X(THREADSTART) X(THREADSLEEP) X(THREADSUSPEND) \
    X(ELSEIF) X(ELSE) X(CASE) X(ENDIF) X(NEXT) X(LOOP) X(ENDSELECT) X(ENDTHREAD) X(ENDFUNCTION) \
    X(CONST) X(TYPE) X(OBJECT) X(THREAD) X(FUNCTION)

typedef enum {
#define X(name) TOKEN_##name,
    DSC_TOKENS(X)
#undef X
    TOKEN_END, TOKEN_DIRECTIVE, TOKEN_DROPPED
} TokenKind;
// clang-format on

typedef enum {
    STORAGE_RAM,
    STORAGE_EEPROM,
    STORAGE_FLASH,
    STORAGE_SLOT,
    STORAGE_AREA,
    STORAGE_REFERENCE
} Storage;

typedef enum {
    OBJECT_DIGITALPORT,
    OBJECT_ANALOGPORT,
    OBJECT_FLEXPORT,
    OBJECT_SERIALPORT,
    OBJECT_CLIENTPORT,
    OBJECT_UTCPORT,
    OBJECT_EMAILPORT,
    OBJECT_EASYMAIL,
    // These take no name of their own.
    OBJECT_SETCOUNTERS,
    OBJECT_SETPINGTIMERS,
    OBJECT_SETKOUTPUTS,
    OBJECT_SETDSXINPUTS,
} ObjectKind;

typedef enum {
    INVALID_CHARACTER,
    INVALID_FOREIGN,
    INVALID_QUOTED_CHARACTER,
    INVALID_NUMBER,
    INVALID_FRACTION,
    INVALID_TOO_BIG,
    INVALID_STRING,
    INVALID_FORMAT
} Invalid;

// The value of an END token, if an `#ifdef` that is never closed has skipped the rest of the file.
enum { END_WAS_SKIPPED = 1 };

typedef struct {
    Span span;
    union {
        Name *name; // For a NAME, or the text of a STRING.
        // A NUMBER's value, or the Operator, Comparison, ObjectKind or Invalid. A TYPE has its
        // ValueType and a FORMAT its style in the low byte, with the Storage or width above it.
        int32_t value;
    };
    uint8_t kind;
    bool starts_line;
} Token;

static inline bool token_ends_operand(TokenKind kind) {
    return kind <= TOKEN_RIGHT_BRACKET;
}
static inline bool token_fits_expression(TokenKind kind) {
    return kind <= TOKEN_INVALID;
}
static inline bool token_closes_block(TokenKind kind) {
    return kind >= TOKEN_ELSEIF && kind <= TOKEN_ENDFUNCTION;
}
static inline bool token_starts_declaration(TokenKind kind) {
    return kind >= TOKEN_CONST && kind <= TOKEN_FUNCTION;
}

typedef struct {
    Span directive;
    uint32_t dsc_only_from; // 0 unless this is the first branch of `#ifdef DSC`.
    bool is_taken, in_else, is_within_taken;
} Conditional;

typedef struct {
    Diagnostics *diagnostics;
    Names *names, *literals;
    const Strings *defines;
    const Source *source;
    const uint8_t *cursor;
    const uint8_t *commented_code; // The latest `;` that seems to be meant as C's.
    Token scanned;
    bool at_line_start;
    bool is_quiet; // Warns of nothing, for a tool that reads the text a second time.
    VECTOR(Conditional) conditionals;
} Lexer;

void lexer_start(Lexer *lexer, const Source *source);

// The next token whatever `#ifdef` says. A directive is one token, up to its comment.
// It lasts until the next scan. Returning it by value would cost `dsc check` a tenth of its time.
const Token *lexer_scan_in_place(Lexer *lexer);
static inline Token lexer_scan(Lexer *lexer) {
    return *lexer_scan_in_place(lexer);
}
// Returns `token`, or if it is a directive, the first one after it that `#ifdef` does not skip.
Token lexer_follow_directives(Lexer *lexer, Token token);

static inline Token lexer_next(Lexer *lexer) {
    const Token *const token = lexer_scan_in_place(lexer);
    if (token->kind >= TOKEN_END)
        lexer->scanned = lexer_follow_directives(lexer, *token);
    return *token;
}

// The column of `offset`, from 0, with tab stops of 4. It decides how much an `if` without `then`
// governs.
uint32_t layout_column(const Source *source, uint32_t offset);

#endif
