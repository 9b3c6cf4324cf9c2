// Recognises what C, Arduino, Basic and Python spell differently, and gives the dScript form.
#include "dsc/characters.h"
#include "parser/parser.h"

// A pattern is tokens with spaces between, in any letter case. These stand for more than one:
//   NAME    a name                  WORD     a name, a keyword or a stray character
//   NUMBER  a number                KEYWORD  a keyword
//   FIRST   the start of a line     LAST     the end of a line
//   ANY     any token
// A habit fits if the token that the grammar refused is in its pattern, or straight after it.
typedef struct {
    const char *pattern;
    size_t blamed; // How many of its tokens the error marks, from the first.
    const char *help, *replacement;
} Habit;

#define COMMENT "a comment starts with `;`"
#define REMAINDER "`//` is the remainder operator; " COMMENT
#define NOT "compare with zero, as in `if x == 0`, and turn a relay over with `Fan = 1 - Fan`"
#define TYPES "the types are `int8`, `int16`, `int32` and `string`, as in `int32 count`"
#define FRACTIONS "dScript has only whole numbers, so count in tenths or thousandths in an `int32`"
#define TEXT "text is kept in a string with a size, as in `string name[20]`"
#define FUNCTION "write `function Name()` or `function int32 Name(int32 n)`, then `endfunction`"
#define ARDUINO "the program starts in `thread main(const)`, and repeats with `do ... loop`"
#define WHILE "a loop is `do while CONDITION ... loop`"
#define FOR "write `for i = 0 to 9`, then the statements, then `next`"
#define BRACES "a block has no braces, and ends with `endif`, `next`, `loop` or the like"
#define LEAVE "a loop ends by its condition, or by `return` from a function"
#define SLEEP "wait with `threadsleep`, in milliseconds"
#define PRINT "dsc's own firmware prints with `console.Write(\"text\")`"
#define CONSTANT "a constant is written `const Name 5`, with no type and no `=`"
#define FILES "list the file in the project's .dsj, or bring in a library with `dsc add`"
#define ELEMENTS "an array gets its values one at a time, as in `list[0] = 5`"
#define HEXADECIMAL "a hexadecimal number is written `0xFF`"
#define OTHERWISE "the last branch of a `select` is plain `else`"

// The first that fits is used. The first two were part of dScript 3.
static const Habit habits[] = {
    {"goto", 1, "use `if`, `select`, `for` or `do` instead", NULL},
    {"gosub", 1, "move the code into a function, and call it: `Name()`", NULL},

    {"// KEYWORD", 1, REMAINDER, ";"},
    {"// NAME WORD", 1, REMAINDER, ";"},
    {"// NUMBER NAME", 1, REMAINDER, ";"},
    {"FIRST //", 1, REMAINDER, ";"},
    {"/*", 1, COMMENT " and ends with its line", NULL},
    {"FIRST rem", 1, COMMENT, ";"},
    {"'", 1, COMMENT ", and text stands in double quotes", NULL},
    {"#define", 1, "a constant is written `const Name 5`", "const"},
    {"FIRST import", 1, FILES, NULL},
    {"FIRST from NAME import", 1, FILES, NULL},

    {"%", 1, "the remainder operator is `//`", "//"},
    {"mod ANY", 1, "the remainder operator is `//`", "//"},
    {"%=", 1, "the remainder operator is `//=`", "//="},
    {"&&", 1, "join conditions with `and`", "and"},
    {"andalso", 1, "join conditions with `and`", "and"},
    {"||", 1, "join conditions with `or`", "or"},
    {"orelse", 1, "join conditions with `or`", "or"},
    {"xor ANY", 1, "exclusive or is `^`", "^"},
    {"shl ANY", 1, "shift left with `<<`", "<<"},
    {"shr ANY", 1, "shift right with `>>`", ">>"},
    {"div ANY", 1, "`/` divides to a whole number", "/"},
    {"not ANY", 1, NOT, NULL},
    {"!", 1, NOT, NULL},
    {"<>", 1, "\"not equal\" is `!=`", "!="},
    {"!= =", 2, "\"not equal\" is `!=`", "!="},
    {"== =", 2, "compare with `==`", "=="},
    {"=>", 1, "write `>=`", ">="},
    {"=<", 1, "write `<=`", "<="},
    {": =", 2, "assign with `=`", "="},
    {"= +", 2, "add to a variable with `+=`; a positive number has no sign", NULL},
    {"++", 1, "add one with `x += 1`", NULL},
    {"- -", 2, "take one away with `x -= 1`", NULL},
    {"* *", 2, "`WholePower` raises to a power: run `dsc add math`", NULL},
    {"\\", 1, "`/` already divides to a whole number, and a line needs no sign to go on", NULL},
    {"~=", 1, "append with `s = s ~ more`; \"not equal\" is `!=`", NULL},
    {"?", 1, "choose with `if CONDITION then ... else ... endif`", NULL},
    {"= $", 2, HEXADECIMAL, NULL},
    {"= & NAME", 2, HEXADECIMAL, NULL},
    {"$", 1, TEXT, NULL},
    {"FIRST NAME = {", 3, ELEMENTS, NULL},
    {"FIRST NAME = [", 3, ELEMENTS, NULL},

    {"FIRST void setup", 2, ARDUINO, NULL},
    {"FIRST void loop", 2, ARDUINO, NULL},
    {"FIRST int main", 2, ARDUINO, NULL},
    {"FIRST void", 1, FUNCTION, NULL},
    {"FIRST def", 1, FUNCTION, "function"},
    {"FIRST sub", 1, FUNCTION, "function"},
    {"function void", 2, FUNCTION, "function"},
    {"end sub", 2, "a function ends with `endfunction`", "endfunction"},
    {"call NAME", 1, "call a function as `Name()`, and start a thread with `threadstart`", NULL},
    {"let NAME", 1, "assign with `name = 1`, and declare with `int32 name`", NULL},

    {"elif", 1, "write `elseif`", "elseif"},
    {"elsif", 1, "write `elseif`", "elseif"},
    {"fi LAST", 1, "write `endif`", "endif"},
    {"switch ( ANY )", 1, "write `select`", "select"},
    {"switch", 1, "write `select`", "select"},
    {"FIRST match ANY", 1, "write `select`", "select"},
    {"select case", 2, "write `select` and the value, with no `case`", "select"},
    {"case else", 2, OTHERWISE, "else"},
    {"default :", 2, OTHERWISE, "else"},
    {"FIRST default LAST", 1, OTHERWISE, "else"},
    {"next NAME LAST", 2, "`next` stands alone, without the name of its counter", "next"},
    {"end for", 2, "a `for` ends with `next`", "next"},
    {"endfor", 1, "a `for` ends with `next`", "next"},
    {"for (", 1, FOR, NULL},
    {"for NAME in", 1, FOR, NULL},
    {"for each", 1, FOR, NULL},
    {"foreach", 1, FOR, NULL},
    {"step ANY", 1, "`for` always counts by one, up or down; use `do ... loop` for other steps",
     NULL},
    {"downto ANY", 1, "write `to`, which also counts down", "to"},
    {"end do", 2, WHILE, "loop"},
    {"enddo", 1, WHILE, "loop"},
    {"end while", 2, WHILE, "loop"},
    {"endwhile", 1, WHILE, "loop"},
    {"wend", 1, WHILE, "loop"},
    {"FIRST while", 1, WHILE, NULL},
    {"FIRST repeat", 1, "write `do ... loop until CONDITION`", NULL},
    {"FIRST until", 1, "write `do ... loop until CONDITION`", "loop until"},
    {"break", 1, LEAVE "; a `case` needs no end", NULL},
    {"exit", 1, LEAVE, NULL},
    {"continue", 1, "put the rest of the loop inside an `if`", NULL},
    {"pass LAST", 1, "a block may simply be empty", ""},
    {"end LAST", 1, "say what ends: `endif`, `next`, `loop`, `endfunction` or `endthread`", NULL},
    {"{", 1, BRACES "; an `if` opens its block with `then`", NULL},
    {"}", 1, BRACES, NULL},

    {"sleep", 1, SLEEP, "threadsleep"},
    {"delay ANY", 1, SLEEP, "threadsleep"},
    {"pause ANY", 1, SLEEP, "threadsleep"},
    {"wait ANY", 1, SLEEP, "threadsleep"},
    {"FIRST print", 1, PRINT, NULL},

    {"const int32", 2, CONSTANT, NULL},
    {"const int", 2, CONSTANT, NULL},
    {"const unsigned", 2, CONSTANT, NULL},
    {"const float", 2, FRACTIONS, NULL},
    {"const NAME NAME =", 2, CONSTANT, NULL},
    {"as integer", 2, "the type comes before the name, as in `int32 count`", NULL},
    {"dim NAME", 1, "declare a variable with its type: `int32 name`", NULL},
    {"var NAME", 1, "declare a variable with its type: `int32 name`", "int32"},
    {"global NAME", 1, "every routine can use a variable that is declared outside routines", NULL},
    {"static ANY", 1, "declare it outside routines to keep its value", NULL},
    {"volatile ANY", 1, "leave it out: threads always see each other's writes", ""},
    {"unsigned ANY", 1, TYPES, NULL},
    {"int NAME", 1, TYPES, "int32"},
    {"long NAME", 1, TYPES, "int32"},
    {"integer NAME", 1, TYPES, "int32"},
    {"int32_t NAME", 1, TYPES, "int32"},
    {"uint32_t NAME", 1, TYPES, "int32"},
    {"uint16_t NAME", 1, TYPES, "int32"},
    {"uint32 NAME", 1, TYPES, "int32"},
    {"uint16 NAME", 1, TYPES, "int32"},
    {"uint8 NAME", 1, TYPES, "int16"},
    {"int64 NAME", 1, TYPES, NULL},
    {"int64_t NAME", 1, TYPES, NULL},
    {"uint64_t NAME", 1, TYPES, NULL},
    {"word NAME", 1, TYPES, "int32"},
    {"short NAME", 1, TYPES, "int16"},
    {"int16_t NAME", 1, TYPES, "int16"},
    {"uint8_t NAME", 1, TYPES, "int16"},
    {"byte NAME", 1, TYPES, "int16"},
    {"int8_t NAME", 1, TYPES, "int8"},
    {"bool NAME", 1, TYPES, "int8"},
    {"boolean NAME", 1, TYPES, "int8"},
    {"float NAME", 1, FRACTIONS, NULL},
    {"double NAME", 1, FRACTIONS, NULL},
    {"single NAME", 1, FRACTIONS, NULL},
    {"char ANY", 1, TEXT, NULL},

    {": LAST", 1, "no line ends with `:`; an `if` takes `then`, and its block ends with `endif`",
     NULL},
};

enum { REMOVED_HABITS = 2, LONGEST_PATTERN = 4 };

static bool is_word(Bytes word, const char *text) {
    return bytes_equal(word, bytes_of(text));
}

static bool token_fits(const Parser *parser, const Token *token, Bytes word) {
    const Bytes text = sources_text(&parser->diagnostics->sources, token->span);
    const bool has_letters = text.size && is_letter(text.data[0]);
    if (is_word(word, "ANY"))
        return text.size;
    if (is_word(word, "NAME"))
        return token->kind == TOKEN_NAME;
    if (is_word(word, "NUMBER"))
        return token->kind == TOKEN_NUMBER;
    if (is_word(word, "KEYWORD"))
        return has_letters && token->kind != TOKEN_NAME;
    if (is_word(word, "WORD"))
        return has_letters || token->kind == TOKEN_INVALID;
    return text.size == word.size &&
           compare_start_any_case((const char *)text.data, (const char *)word.data, word.size) == 0;
}

// Returns how many tokens the pattern covers, or 0 if it does not start at `first`, all on one
// line.
static size_t match(const Parser *parser, const char *pattern, const Token *first) {
    const Token *const last = &parser->tokens.items[parser->tokens.count - 1];
    const Token *token = first;
    for (Bytes rest = bytes_of(pattern); rest.size;) {
        const Bytes word = {rest.data, bytes_find(rest, ' ')};
        rest = bytes_after(rest, word.size + 1);
        if (is_word(word, "FIRST") || is_word(word, "LAST")) {
            if (!token->starts_line && token->kind != TOKEN_END)
                return 0;
        } else if (token == last || (token != first && token->starts_line) ||
                   !token_fits(parser, token++, word)) {
            return 0;
        }
    }
    return (size_t)(token - first);
}

static void report_habit(Parser *parser, const Habit *habit, const Token *first) {
    const Token whole = {.span = span_between(first->span, first[habit->blamed - 1].span)};
    const bool was_removed = habit < habits + REMOVED_HABITS;
    Diagnostic *const error = diagnose(
        parser->diagnostics, was_removed ? DIAG_OLD_SYNTAX : DIAG_SYNTAX, whole.span,
        was_removed ? "`%s` was removed in dScript 4" : "`%s` cannot be used like this in dScript",
        token_text(parser, &whole));
    error->help = habit->help;
    error->replacement = habit->replacement;
}

// A label ends its line with `:` as Python does, but has an error of its own.
static bool ends_label(const Parser *parser, const Token *token) {
    return token->kind == TOKEN_COLON && token > parser->tokens.items &&
           token[-1].kind == TOKEN_NAME && token[-1].starts_line;
}

// In `const Wait = 5` the word is the user's own name, and only the `=` is wrong.
static bool follows_declared_name(const Parser *parser, const Token *token) {
    if (token->kind != TOKEN_EQUALS || token - parser->tokens.items < 2)
        return false;
    const int kind = token[-2].kind;
    return token[-1].kind == TOKEN_NAME &&
           (kind == TOKEN_CONST || kind == TOKEN_TYPE || kind == TOKEN_OBJECT);
}

bool explain_habit(Parser *parser, const Token *refused) {
    if (follows_declared_name(parser, refused))
        return false;
    const size_t before = MIN((size_t)(refused - parser->tokens.items), LONGEST_PATTERN);
    for (const Habit *habit = habits; habit < habits + COUNT_OF(habits); habit++) {
        for (const Token *first = refused - before; first <= refused; first++) {
            const size_t count = match(parser, habit->pattern, first);
            if (count && first + count >= refused && !(count == 1 && ends_label(parser, first))) {
                report_habit(parser, habit, first);
                return true;
            }
        }
    }
    return false;
}
