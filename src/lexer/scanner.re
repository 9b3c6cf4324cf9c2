// Scans source text into tokens. re2c turns this file into C.
#include "dsc/characters.h"
#include "dsc/lexer/lexer.h"
#include "dsc/opcodes.h"
#include "dsc/program.h"

enum { CURLY_QUOTE_SIZE = 3, WIDEST_FORMAT = 255 };

static uint32_t offset_of(const Lexer *lexer, const uint8_t *at) {
    return lexer->source->base + (uint32_t)(at - lexer->source->text.data);
}

// These fill in `lexer->scanned`, and return it.
static inline Token *token(Lexer *lexer, Bytes text, TokenKind kind, int32_t value) {
    const uint32_t start = offset_of(lexer, text.data);
    Token *const made = &lexer->scanned;
    made->span = (Span){start, start + (uint32_t)text.size};
    made->name = NULL; // It is wider than the value.
    made->value = value;
    made->kind = (uint8_t)kind;
    made->starts_line = lexer->at_line_start;
    lexer->cursor = text.data + text.size;
    lexer->at_line_start = false;
    return made;
}

static inline Token *name(Lexer *lexer, Bytes text) {
    Token *const made = token(lexer, text, TOKEN_NAME, 0);
    made->name = names_intern(lexer->names, text);
    return made;
}

static inline Token *number(Lexer *lexer, Bytes text, uint32_t base) {
    uint64_t value = 0;
    for (size_t i = base == 16 ? 2 : 0; i < text.size && value <= UINT32_MAX; i++)
        value = value * base + (uint64_t)hex_value(text.data[i]);
    if (value > UINT32_MAX) return token(lexer, text, TOKEN_INVALID, INVALID_TOO_BIG);
    return token(lexer, text, TOKEN_NUMBER, (int32_t)(uint32_t)value);
}

static Token *string(Lexer *lexer, Bytes text) {
    const size_t opener = text.data[0] == '"' ? 1 : CURLY_QUOTE_SIZE;
    const size_t closer = text.data[text.size - 1] == '"' ? 1 : CURLY_QUOTE_SIZE;
    Token *const made = token(lexer, text, TOKEN_STRING, 0);
    made->name = names_intern(lexer->literals, (Bytes){text.data + opener, text.size - opener - closer});
    if (opener + closer > 2 && !lexer->is_quiet) {
        const char *const plain = arena_format(lexer->diagnostics->arena, "\"%s\"", made->name->text);
        Diagnostic *const warning = diagnose(lexer->diagnostics, DIAG_CURLY_QUOTES, made->span, "this string has curly quotes");
        warning->help = "use plain quotes: \"";
        warning->replacement = plain;
    }
    return made;
}

static Token *format(Lexer *lexer, Bytes text) {
    const int32_t style = (int32_t)bytes_find(bytes_of("dhbc"), to_lower(text.data[1]));
    int32_t width = 0;
    for (size_t i = 2; is_digit(text.data[i]) && width <= WIDEST_FORMAT; i++) width = width * 10 + text.data[i] - '0';
    if (width > WIDEST_FORMAT) return token(lexer, text, TOKEN_INVALID, INVALID_FORMAT);
    return token(lexer, text, TOKEN_FORMAT, style | (text.data[2] == '0' ? FORMAT_ZEROS : 0) | width << 8);
}

static Token *type(Lexer *lexer, Bytes text, ValueType value_type) {
    const uint8_t first = to_lower(text.data[0]);
    const Storage storage = first == 'e' ? STORAGE_EEPROM : first == 'f' ? STORAGE_FLASH : STORAGE_RAM;
    return token(lexer, text, TOKEN_TYPE, (int32_t)(value_type | storage << 8));
}

static inline Token *operator(Lexer *lexer, Bytes text, Operator op) {
    if (text.data[text.size - 1] == '=') return token(lexer, text, TOKEN_COMPOUND, (int32_t)op);
    return token(lexer, text, op == OPERATOR_SUB ? TOKEN_MINUS : TOKEN_OPERATOR, (int32_t)op);
}

// `x = 1; y = 2` is C's habit. A `;` that follows a space or starts its line is meant as a comment.
static void statement_in_comment(Lexer *lexer, Bytes comment) {
    if (lexer->at_line_start || lexer->cursor != comment.data) return;
    lexer->commented_code = comment.data;
    if (lexer->is_quiet) return;
    const uint32_t start = offset_of(lexer, comment.data);
    Diagnostic *const warning = diagnose(lexer->diagnostics, DIAG_COMMENTED_CODE, (Span){start, start + 1}, "`;` starts a comment, so the statement after it never runs");
    warning->help = "put each statement on a line of its own, with no `;`";
    warning->replacement = is_space(comment.data[1]) ? "" : " ";
}

#define TEXT ((Bytes){start, (size_t)(cursor - start)})
#define TOKEN(kind, value) return token(lexer, TEXT, TOKEN_##kind, value)

const Token *lexer_scan_in_place(Lexer *lexer) {
    const uint8_t *cursor = lexer->cursor;
    const uint8_t *marker = NULL;
    for (;;) {
        const uint8_t *const start = cursor;
        /*!re2c
        re2c:define:YYCTYPE = uint8_t;
        re2c:define:YYCURSOR = cursor;
        re2c:define:YYMARKER = marker;
        re2c:yyfill:enable = 0;

        // No-break spaces, zero-width spaces and stray byte-order marks arrive with pasted text,
        // and old editors end a file with control-Z.
        space = [ \t\v\f\x1a] | "\xc2\xa0" | "\xe2\x80" [\x80-\x8b\xaf] | "\xef\xbb\xbf";
        in_line = [^\n\x00];
        curly = "\xe2\x80" [\x9c-\x9e];
        quoted = in_line \ ["];
        not_curly = (quoted \ [\xe2]) | "\xe2" [\x81-\xbf] | "\xe2\x80" [\x80-\x9b\x9f-\xbf];
        kept = 'ee' | 'fl';

        // Enough of a statement to tell one from the words of a comment.
        blank = [ \t];
        word = [a-zA-Z0-9_.]+;
        inner = in_line \ [;];
        value = "-"? word ("[" inner* "]" | "(" inner* ")")? | ["] quoted* ["];
        statement = [a-zA-Z_] word? ("[" inner* "]")? blank* [-+*/&|^]? "=" blank* value (blank* [-+*/&|^~] blank* value)*
                  | [a-zA-Z_] word? "(" inner* ")"
                  | [a-zA-Z_] word? "++"
                  | ('threadstart' | 'threadsleep') blank+ word;

        "\x00" { return token(lexer, (Bytes){start, 0}, TOKEN_END, 0); }
        "\n" { lexer->at_line_start = true; continue; }
        space+ { continue; }
        ";" blank* ('else' blank+)? statement blank* (";" in_line*)? { statement_in_comment(lexer, TEXT); continue; }
        ";" in_line* { continue; }
        "#" (in_line \ [;])* { TOKEN(DIRECTIVE, 0); }

        'and' { TOKEN(AND, 0); }
        'or' { TOKEN(OR, 0); }
        'if' { TOKEN(IF, 0); }
        'then' { TOKEN(THEN, 0); }
        'elseif' { TOKEN(ELSEIF, 0); }
        'else' { TOKEN(ELSE, 0); }
        'endif' { TOKEN(ENDIF, 0); }
        'for' { TOKEN(FOR, 0); }
        'to' { TOKEN(TO, 0); }
        'next' { TOKEN(NEXT, 0); }
        'do' { TOKEN(DO, 0); }
        'while' { TOKEN(WHILE, 0); }
        'until' { TOKEN(UNTIL, 0); }
        'loop' { TOKEN(LOOP, 0); }
        'select' { TOKEN(SELECT, 0); }
        'case' { TOKEN(CASE, 0); }
        'is' { TOKEN(IS, 0); }
        'endselect' { TOKEN(ENDSELECT, 0); }
        'return' { TOKEN(RETURN, 0); }
        'threadstart' { TOKEN(THREADSTART, 0); }
        'threadsleep' { TOKEN(THREADSLEEP, 0); }
        'threadsuspend' { TOKEN(THREADSUSPEND, 0); }
        'thread' { TOKEN(THREAD, 0); }
        'endthread' { TOKEN(ENDTHREAD, 0); }
        'function' { TOKEN(FUNCTION, 0); }
        'endfunction' { TOKEN(ENDFUNCTION, 0); }
        'const' { TOKEN(CONST, 0); }
        kept? 'int8' { return type(lexer, TEXT, VALUE_INT8); }
        kept? 'int16' { return type(lexer, TEXT, VALUE_INT16); }
        kept? 'int32' { return type(lexer, TEXT, VALUE_INT32); }
        kept? 'string' { return type(lexer, TEXT, VALUE_STRING); }
        'digitalport' { TOKEN(OBJECT, OBJECT_DIGITALPORT); }
        'analogport' { TOKEN(OBJECT, OBJECT_ANALOGPORT); }
        'flexport' { TOKEN(OBJECT, OBJECT_FLEXPORT); }
        'serialport' { TOKEN(OBJECT, OBJECT_SERIALPORT); }
        'clientport' { TOKEN(OBJECT, OBJECT_CLIENTPORT); }
        'utcport' { TOKEN(OBJECT, OBJECT_UTCPORT); }
        'emailport' { TOKEN(OBJECT, OBJECT_EMAILPORT); }
        'easymail' { TOKEN(OBJECT, OBJECT_EASYMAIL); }
        'setcounters' { TOKEN(OBJECT, OBJECT_SETCOUNTERS); }
        'setpingtimers' { TOKEN(OBJECT, OBJECT_SETPINGTIMERS); }
        'setkoutputs' { TOKEN(OBJECT, OBJECT_SETKOUTPUTS); }
        'setdsxinputs' { TOKEN(OBJECT, OBJECT_SETDSXINPUTS); }
        [a-zA-Z_] [a-zA-Z0-9_]* { return name(lexer, TEXT); }

        [0-9]+ { return number(lexer, TEXT, 10); }
        '0x' [0-9a-fA-F]+ { return number(lexer, TEXT, 16); }
        [0-9] [a-zA-Z0-9_]* { TOKEN(INVALID, INVALID_NUMBER); }
        [0-9]+ ("." [0-9]+)+ { TOKEN(INVALID, INVALID_FRACTION); }
        ["] quoted* (["] | curly) | curly not_curly* (["] | curly) { return string(lexer, TEXT); }
        ["] quoted* | curly not_curly* { TOKEN(INVALID, INVALID_STRING); }
        "{" [dhbcDHBC] [0-9]* "}" { return format(lexer, TEXT); }
        "{" [a-zA-Z0-9 ]* "}" { TOKEN(INVALID, INVALID_FORMAT); }

        "+" "="? { return operator(lexer, TEXT, OPERATOR_ADD); }
        "-" "="? { return operator(lexer, TEXT, OPERATOR_SUB); }
        "*" "="? { return operator(lexer, TEXT, OPERATOR_MUL); }
        "/" "="? { return operator(lexer, TEXT, OPERATOR_DIV); }
        "//" "="? { return operator(lexer, TEXT, OPERATOR_MOD); }
        "<<" "="? { return operator(lexer, TEXT, OPERATOR_SHL); }
        ">>" "="? { return operator(lexer, TEXT, OPERATOR_SHR); }
        "&" "="? { return operator(lexer, TEXT, OPERATOR_AND); }
        "|" "="? { return operator(lexer, TEXT, OPERATOR_OR); }
        "^" "="? { return operator(lexer, TEXT, OPERATOR_XOR); }
        "==" { TOKEN(COMPARISON, COMPARE_EQ); }
        "!=" { TOKEN(COMPARISON, COMPARE_NE); }
        "<" { TOKEN(COMPARISON, COMPARE_LT); }
        ">=" { TOKEN(COMPARISON, COMPARE_GE); }
        ">" { TOKEN(COMPARISON, COMPARE_GT); }
        "<=" { TOKEN(COMPARISON, COMPARE_LE); }
        "=" { TOKEN(EQUALS, COMPARE_EQ); }
        "~" { TOKEN(TILDE, 0); }
        "(" { TOKEN(LEFT_PAREN, 0); }
        ")" { TOKEN(RIGHT_PAREN, 0); }
        "[" { TOKEN(LEFT_BRACKET, 0); }
        "]" { TOKEN(RIGHT_BRACKET, 0); }
        "," { TOKEN(COMMA, 0); }
        "." { TOKEN(DOT, 0); }
        ":" { TOKEN(COLON, 0); }
        "!" { TOKEN(BANG, 0); }

        // One token, so that a `#`, `;` or `"` inside does not swallow the rest of the line.
        "'" ([ -~] \ ['] | "\\" [rnt0\\']) "'" { TOKEN(INVALID, INVALID_QUOTED_CHARACTER); }
        "%" | "%=" | "&&" | "||" | "<>" | "++" | "=>" | "=<" | "~=" | "/*" | "'" { TOKEN(INVALID, INVALID_FOREIGN); }
        [\xc2-\xf4] [\x80-\xbf]+ { TOKEN(INVALID, INVALID_CHARACTER); }
        * { TOKEN(INVALID, INVALID_CHARACTER); }
        */
    }
}
