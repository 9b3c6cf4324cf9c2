// Explains syntax errors, with the dScript way to write what other languages spell differently.
#include "parser/parser.h"
#include <strings.h>

typedef struct {
    const char *spelling, *help, *replacement;
} Habit;

static const Habit foreign_symbols[] = {
    {"%", "the remainder operator is `//`", "//"},
    {"%=", "the remainder operator is `//=`", "//="},
    {"&&", "join conditions with `and`", "and"},
    {"||", "join conditions with `or`", "or"},
    {"<>", "\"not equal\" is `!=`", "!="},
    {"=>", "write `>=`", ">="},
    {"=<", "write `<=`", "<="},
    {"++", "add one with `+= 1`", " += 1"},
    {"~=", "append with `s = s ~ more`; \"not equal\" is `!=`", NULL},
    {"!", "compare with zero instead: `x == 0`", NULL},
    {"/*", "a comment starts with `;` and ends with its line", NULL},
    {"//", "`//` is the remainder operator; a comment starts with `;`", NULL},
    {"'", "a comment starts with `;`, and text stands in double quotes", NULL},
    {"while", "a loop is `do while CONDITION ... loop`", NULL},
};

// Words that start a statement in other languages, or did in dScript 3.
static const Habit foreign_words[] = {
    {"goto", "use `if`, `select`, `for` or `do` instead", NULL},
    {"gosub", "move the code into a function, and call it: `Name()`", NULL},
    {"break", "a loop ends by its condition, or by `return` from a function", NULL},
    {"exit", "a loop ends by its condition, or by `return` from a function", NULL},
    {"sleep", "wait with `threadsleep`", "threadsleep"},
    {"int", "the types are `int8`, `int16`, `int32` and `string`", "int32"},
    {"dim", "declare a variable with its type: `int32 name`", NULL},
    {"elif", "write `elseif`", "elseif"},
    {"elsif", "write `elseif`", "elseif"},
    {"switch", "write `select`", "select"},
    {"step", "`for` always counts by one, up or down; use `do ... loop` for other steps", NULL},
};

enum { REMOVED_WORDS = 2 };

static const Habit *find_habit(const Habit *habits, size_t count, const char *spelling) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(habits[i].spelling, spelling) == 0)
            return &habits[i];
    return NULL;
}

static void report_habit(Parser *parser, DiagnosticKind kind, const Token *token,
                         const Habit *habit) {
    Diagnostic *const error =
        diagnose(parser->diagnostics, kind, token->span,
                 kind == DIAG_OLD_SYNTAX ? "`%s` was removed in dScript 4"
                                         : "`%s` cannot be used like this in dScript",
                 token_text(parser, token));
    error->help = habit->help;
    error->replacement = habit->replacement;
}

static bool explain_invalid_token(Parser *parser, const Token *token) {
    static const char *const problems[] = {
        [INVALID_CHARACTER] = "has no meaning in dScript",
        [INVALID_NUMBER] = "is not a number: write decimal digits, or 0x and hexadecimal ones",
        [INVALID_FRACTION] =
            "is not a whole number: dScript has no fractions, and an address needs quotes",
        [INVALID_TOO_BIG] = "does not fit in 32 bits",
        [INVALID_FORMAT] =
            "is not a format: write {D}, {H}, {B} or {C}, with a width of up to 255 as in {D04}",
    };
    const Habit *const habit =
        find_habit(foreign_symbols, COUNT_OF(foreign_symbols), token_text(parser, token));
    if (habit)
        report_habit(parser, DIAG_SYNTAX, token, habit);
    else if (token->kind != TOKEN_INVALID)
        return false;
    else if (token->value == INVALID_STRING)
        diagnose(parser->diagnostics, DIAG_UNCLOSED, token->span,
                 "this string has no closing `\"` on its line");
    else
        diagnose(parser->diagnostics, DIAG_TOKEN, token->span, "`%s` %s", token_text(parser, token),
                 problems[token->value]);
    return true;
}

// `word` is a name that began a statement, and the token after it made no sense.
static bool explain_leading_word(Parser *parser, const Token *word) {
    if (word->kind != TOKEN_NAME)
        return false;
    const Habit *const habit = find_habit(foreign_words, COUNT_OF(foreign_words), word->name->text);
    const bool ends_block = word[1].kind == TOKEN_IF || word[1].kind == TOKEN_IF_BLOCK ||
                            word[1].kind == TOKEN_SELECT || word[1].kind >= TOKEN_THREAD;
    if (habit) {
        report_habit(parser, habit < foreign_words + REMOVED_WORDS ? DIAG_OLD_SYNTAX : DIAG_SYNTAX,
                     word, habit);
    } else if (word[1].kind == TOKEN_COLON && word->starts_line) {
        diagnose(parser->diagnostics, DIAG_OLD_SYNTAX, word->span,
                 "labels were removed in dScript 4")
            ->help =
            arena_format(parser->arena, "put the code in `function %s()` or `thread %s(const)`",
                         word->name->text, word->name->text);
    } else if (strcasecmp(word->name->text, "end") == 0 && ends_block && !word[1].starts_line) {
        const char *const joined =
            arena_format(parser->arena, "end%s", token_text(parser, word + 1));
        diagnose(parser->diagnostics, DIAG_SYNTAX, span_between(word->span, word[1].span),
                 "`%s` is one word", joined)
            ->replacement = joined;
    } else {
        return false;
    }
    return true;
}

static const char *hint_for(const Parser *parser, const Token *refused) {
    const Token *const before = refused - 1;
    const bool follows_declaration = (parser->at >= 2 && refused[-2].kind == TOKEN_TYPE) ||
                                     parser->tokens.items[0].kind == TOKEN_TYPE;
    if (before->kind == TOKEN_TYPE && refused->kind > TOKEN_INVALID)
        return "that word is reserved, so it cannot be a name";
    if (follows_declaration && refused->kind == TOKEN_EQUALS)
        return "a variable starts at zero; assign to it in a statement of its own";
    if (follows_declaration && refused->kind == TOKEN_COMMA)
        return "each variable has its own declaration";
    if (parser->at >= 2 && refused[-2].kind == TOKEN_CONST && refused->kind == TOKEN_EQUALS)
        return "a constant is written `const Name 5`, without `=`";
    if (refused->kind == TOKEN_COMPARISON && before->kind == TOKEN_CASE)
        return "write `case is > 5`";
    if (refused->kind == TOKEN_COMPARISON && token_ends_operand(before->kind))
        return "assign with `=`, and join comparisons with `and` or `or`";
    if (refused->kind == TOKEN_LEFT_BRACKET && before->kind == TOKEN_RIGHT_BRACKET)
        return "indexes share one pair of brackets: `grid[x, y]`";
    if (parser->tokens.items[0].kind == TOKEN_THREAD && !parser->result)
        return "a thread starts with `thread Name(trigger)`, as in `thread main(const)`";
    if (parser->tokens.items[0].kind == TOKEN_FUNCTION && !parser->result)
        return "a function starts with `function Name()` or `function int32 Name(int32 n)`";
    if (before->kind == TOKEN_NAME && before->starts_line)
        return "a statement assigns, as in `name = 1`, or calls, as in `Name()`";
    return NULL;
}

// Whether the line before the refused token stops in the middle of something.
static bool follows_unfinished_line(const Token *refused) {
    const TokenKind kind = refused[-1].kind;
    if (!refused->starts_line)
        return false;
    if (token_ends_operand(kind))
        return token_fits_expression(refused->kind)
                   ? refused->kind == TOKEN_NAME && refused[-1].starts_line
                   : refused[-1].starts_line;
    return token_fits_expression(kind) || kind == TOKEN_TYPE || kind == TOKEN_TO ||
           kind == TOKEN_WHILE || kind == TOKEN_UNTIL || kind == TOKEN_THREADSLEEP ||
           kind == TOKEN_THREADSTART;
}

void explain_syntax_error(Parser *parser) {
    const Token *const refused = &parser->tokens.items[parser->at];
    const bool at_end =
        parser->at + 1 == parser->tokens.count || refused->kind == TOKEN_END_OF_LINE;
    if ((!at_end && explain_invalid_token(parser, refused)) ||
        explain_leading_word(parser, refused - 1) || explain_unclosed_bracket(parser))
        return;
    const bool is_unfinished = follows_unfinished_line(refused);
    if (!is_unfinished && parser->result && explain_unbalanced_block(parser))
        return;
    const Token *const blamed = is_unfinished || at_end ? refused - 1 : refused;
    const char *const hint = hint_for(parser, refused);
    diagnose(parser->diagnostics, DIAG_SYNTAX, blamed->span,
             blamed == refused ? "`%s` does not belong here" : "something is missing after `%s`",
             token_text(parser, blamed))
        ->help = hint;
}

void explain_floating_code(Parser *parser) {
    const Token *const first = parser->tokens.items;
    if (explain_invalid_token(parser, first) || explain_leading_word(parser, first))
        return;
    if (token_closes_block(first->kind)) {
        diagnose(parser->diagnostics, DIAG_SYNTAX, first->span, "this `%s` closes nothing",
                 token_text(parser, first));
    } else if (first->kind == TOKEN_NAME && first[1].kind == TOKEN_NAME && !first[1].starts_line) {
        static const char *const keywords[] = {
            "thread", "function",    "const",      "int32",    "int16",      "int8",
            "string", "digitalport", "analogport", "flexport", "serialport", "clientport"};
        Suggestion nearest = {.word = first->name->text};
        for (size_t i = 0; i < COUNT_OF(keywords); i++)
            suggestion_offer(&nearest, keywords[i]);
        Diagnostic *const error = diagnose(parser->diagnostics, DIAG_SYNTAX, first->span,
                                           "no declaration starts with `%s`", first->name->text);
        error->help =
            nearest.best ? arena_format(parser->arena, "did you mean `%s`?", nearest.best) : NULL;
        error->replacement = nearest.best;
    } else {
        diagnose(parser->diagnostics, DIAG_OLD_SYNTAX, first->span,
                 "this code is outside any thread or function")
            ->help = "move it into `thread main(const)`, where the program starts";
    }
}
