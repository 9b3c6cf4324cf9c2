// Explains syntax errors, and puts each on the line where the mistake most likely is.
#include "parser/parser.h"

// The code of a character as C writes it, as in `'#'` or `'\n'`.
static int quoted_code(const char *quoted) {
    if (quoted[1] != '\\' || !quoted[3])
        return quoted[1];
    switch (quoted[2]) {
    case 'r': return '\r';
    case 'n': return '\n';
    case 't': return '\t';
    case '0': return 0;
    default: return quoted[2];
    }
}

static void explain_quoted_character(Parser *parser, const Token *token) {
    const char *const quoted = token_text(parser, token);
    const int code = quoted_code(quoted);
    const char *const as_text = code < ' ' || code == '"'
                                    ? arena_format(parser->arena, "{c} %d", code)
                                    : arena_format(parser->arena, "\"%c\"", code);
    diagnose(parser->diagnostics, DIAG_SYNTAX, token->span, "dScript has no single quotes")->help =
        arena_format(parser->arena,
                     "for one byte, such as `s[0]`, write its code, `%d`; for text, write `%s`",
                     code, as_text);
}

static bool explain_invalid_token(Parser *parser, const Token *token) {
    static const char *const problems[] = {
        [INVALID_CHARACTER] = "has no meaning in dScript",
        [INVALID_FOREIGN] = "has no meaning in dScript",
        [INVALID_NUMBER] = "is not a number: write decimal digits, or 0x and hexadecimal ones",
        [INVALID_FRACTION] =
            "is not a whole number: dScript has no fractions, and an address needs quotes",
        [INVALID_TOO_BIG] = "does not fit in 32 bits",
        [INVALID_FORMAT] =
            "is not a format: write {D}, {H}, {B} or {C}, with a width of up to 255 as in {D04}",
    };
    if (token->kind != TOKEN_INVALID)
        return false;
    if (token->value == INVALID_STRING)
        diagnose(parser->diagnostics, DIAG_UNCLOSED, token->span,
                 "this string has no closing `\"` on its line");
    else if (token->value == INVALID_QUOTED_CHARACTER)
        explain_quoted_character(parser, token);
    else if (token_text(parser, token)[0] == '#')
        diagnose(parser->diagnostics, DIAG_TOKEN, token->span, "`#` has no meaning after code")
            ->help = "a comment starts with `;`, and a directive has a line to itself";
    else
        diagnose(parser->diagnostics, DIAG_TOKEN, token->span, "`%s` %s", token_text(parser, token),
                 problems[token->value]);
    return true;
}

// `word` is a name that began a statement, and the token after it made no sense.
static bool explain_leading_word(Parser *parser, const Token *word) {
    if (word->kind != TOKEN_NAME)
        return false;
    const bool ends_block = word[1].kind == TOKEN_IF || word[1].kind == TOKEN_IF_BLOCK ||
                            word[1].kind == TOKEN_SELECT || word[1].kind >= TOKEN_THREAD;
    if (word[1].kind == TOKEN_COLON && word->starts_line) {
        diagnose(parser->diagnostics, DIAG_OLD_SYNTAX, word->span,
                 "labels were removed in dScript 4")
            ->help =
            arena_format(parser->arena, "put the code in `function %s()` or `thread %s(const)`",
                         word->name->text, word->name->text);
    } else if (compare_any_case(word->name->text, "end") == 0 && ends_block &&
               !word[1].starts_line) {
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

static const char *nearest_keyword(const Token *word) {
    static const char *const keywords[] = {
        "if",         "then",      "elseif",     "else",        "endif",       "for",
        "next",       "while",     "until",      "loop",        "select",      "case",
        "endselect",  "return",    "and",        "threadstart", "threadsleep", "threadsuspend",
        "thread",     "endthread", "function",   "endfunction", "const",       "int32",
        "int16",      "int8",      "string",     "flint32",     "flint16",     "flint8",
        "flstring",   "eeint32",   "eeint16",    "eeint8",      "eestring",    "digitalport",
        "analogport", "flexport",  "serialport", "clientport",  "UTCport",     "emailport",
        "easymail"};
    if (word->kind != TOKEN_NAME)
        return NULL;
    Suggestion nearest = {.word = word->name->text};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        suggestion_offer(&nearest, keywords[i]);
    return nearest.best;
}

static void suggest_keyword(Parser *parser, Diagnostic *error, const char *keyword) {
    error->help = keyword ? arena_format(parser->arena, "did you mean `%s`?", keyword) : NULL;
    error->replacement = keyword;
}

// Other languages put a quote inside text as `\"` or `""`. In dScript either ends the text.
static bool explain_inner_quote(Parser *parser, const Token *refused) {
    const Token *text = refused - 1;
    if (text > parser->tokens.items && text->kind == TOKEN_NAME)
        text--;
    if (text->kind != TOKEN_STRING || text->span.end != text[1].span.start)
        return false;
    const Bytes inside = name_bytes(text->name);
    if (text[1].kind != TOKEN_STRING && !(inside.size && inside.data[inside.size - 1] == '\\'))
        return false;
    diagnose(parser->diagnostics, DIAG_SYNTAX, text->span, "this text ends at its second quote")
        ->help = "join a quote on by its code: `\"say \" ~ {c} 34`";
    return true;
}

// The grammar takes a misspelt keyword for the start of a statement, and refuses what follows it.
static bool explain_misspelt_keyword(Parser *parser, const Token *word) {
    const bool starts_statement =
        word > parser->tokens.items && (word->starts_line || token_ends_operand(word[-1].kind) ||
                                        word[-1].kind == TOKEN_ELSE || word[-1].kind == TOKEN_THEN);
    const char *const keyword = starts_statement ? nearest_keyword(word) : NULL;
    if (keyword)
        suggest_keyword(parser,
                        diagnose(parser->diagnostics, DIAG_SYNTAX, word->span,
                                 "`%s` is not a word of dScript", word->name->text),
                        keyword);
    return keyword;
}

// Returns the type that starts the declaration which `token` follows on its line, or NULL.
static const Token *declared_type(const Parser *parser, const Token *token) {
    const Token *const first = parser->tokens.items;
    if (token > first && token[-1].kind == TOKEN_RIGHT_BRACKET)
        while (token > first && token->kind != TOKEN_LEFT_BRACKET)
            token--;
    return token - first >= 2 && token[-2].kind == TOKEN_TYPE ? token - 2 : NULL;
}

// The rest of the line from `first`, if that is one name, number or string, or else "...".
static const char *simple_value(const Parser *parser, const Token *first) {
    const Token *const end = parser->tokens.items + parser->tokens.count;
    const Token *const last = first + (first < end && first->kind == TOKEN_MINUS);
    return last + 1 < end && last->kind <= TOKEN_STRING && last[1].starts_line
               ? token_text(parser, &(Token){.span = span_between(first->span, last->span)})
               : "...";
}

// An assignment in `main` would undo, at every boot, what the user had saved.
static const char *first_value_hint(const Parser *parser, const Token *type, const Token *first) {
    const char *const name = token_text(parser, type + 1);
    const char *const value = simple_value(parser, first);
    if (type->value >> 8 == STORAGE_RAM)
        return arena_format(
            parser->arena, "a variable starts at zero; write `%s = %s` as a statement of its own%s",
            name, value, type == parser->tokens.items ? ", in `main`" : "");
    return arena_format(parser->arena,
                        "a saved variable gets its default on the first boot only: declare `%sint8 "
                        "HasDefaults`, and start `main` with `if HasDefaults == 0 then %s = %s "
                        "HasDefaults = 1 endif`",
                        type->value >> 8 == STORAGE_FLASH ? "fl" : "ee", name, value);
}

static const char *hint_for(const Parser *parser, const Token *refused) {
    const Token *const before = refused - 1;
    const Token *const type = declared_type(parser, refused);
    if (before->kind == TOKEN_TYPE && refused->kind > TOKEN_INVALID)
        return "that word is reserved, so it cannot be a name";
    if (type && refused->kind == TOKEN_EQUALS)
        return first_value_hint(parser, type, refused + 1);
    if (type && (refused->kind == TOKEN_NUMBER || refused->kind == TOKEN_STRING))
        return first_value_hint(parser, type, refused);
    if (type && refused->kind == TOKEN_COMMA)
        return "each variable has its own declaration";
    if (type && refused->kind == TOKEN_LEFT_PAREN)
        return "a size goes in square brackets, and a function starts with `function`";
    if (refused->kind == TOKEN_OPERATOR && token_text(parser, refused)[1] == '/')
        return "`//` is the remainder operator; a comment starts with `;`";
    if (refused->kind == TOKEN_COLON)
        return "nothing stands between two statements, or after the value of a `case`";
    if ((refused->kind == TOKEN_COMMA || refused->kind == TOKEN_OR) &&
        refused - parser->tokens.items >= 2 && refused[-2].kind == TOKEN_CASE)
        return "a `case` has one value, or a range such as `case 1 to 3`";
    if (refused->kind == TOKEN_COMPARISON &&
        (before->kind == TOKEN_AND || before->kind == TOKEN_OR))
        return "write each comparison in full, as in `n > 5 and n < 10`";
    if (refused->kind == TOKEN_TILDE && !token_ends_operand(before->kind))
        return "`~` joins two pieces of text; invert the bits of a number with `x ^ -1`";
    if (refused - parser->tokens.items >= 2 && refused[-2].kind == TOKEN_CONST &&
        refused->kind == TOKEN_EQUALS)
        return "a constant is written `const Name 5`, without `=`";
    if (refused->kind == TOKEN_EQUALS && (parser->tokens.items[0].kind == TOKEN_OBJECT ||
                                          parser->tokens.items[0].kind == TOKEN_NAME))
        return "a declaration has no `=`, as in `digitalport Fan 1` and `tcpip.port 80`";
    if (refused->kind == TOKEN_EQUALS && before->kind == TOKEN_RIGHT_PAREN)
        return "an index goes in square brackets";
    if (refused->kind == TOKEN_LEFT_PAREN && refused - parser->tokens.items >= 2 &&
        refused[-2].kind == TOKEN_THREADSTART)
        return "`threadstart` takes the thread's name alone";
    if (refused->kind == TOKEN_IS && before->kind == TOKEN_NAME)
        return "compare with `==` or `!=`";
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

static void report_unfinished(Parser *parser, const Token *last) {
    diagnose(parser->diagnostics, DIAG_SYNTAX, last->span, "something is missing after `%s`",
             token_text(parser, last))
        ->help = hint_for(parser, last + 1);
}

void explain_syntax_error(Parser *parser) {
    const Token *const refused = &parser->tokens.items[parser->at];
    const bool at_end =
        parser->at + 1 == parser->tokens.count || refused->kind == TOKEN_END_OF_LINE;
    const Token *const unfinished = unfinished_line_end(parser);
    const Token *const next = unfinished ? unfinished + 1 : refused;
    if ((!at_end && parser->at && explain_inner_quote(parser, refused)) ||
        explain_habit(parser, refused) || (next != refused && explain_habit(parser, next)) ||
        (!at_end && explain_invalid_token(parser, refused)) ||
        explain_leading_word(parser, next - 1) || explain_misspelt_keyword(parser, next - 1) ||
        explain_unclosed_bracket(parser, next) ||
        (!unfinished && parser->result && explain_unbalanced_block(parser)))
        return;
    if (unfinished || at_end)
        report_unfinished(parser, next - 1);
    else
        diagnose(parser->diagnostics, DIAG_SYNTAX, refused->span, "`%s` does not belong here",
                 token_text(parser, refused))
            ->help = hint_for(parser, refused);
}

void explain_floating_code(Parser *parser) {
    const Token *const first = parser->tokens.items;
    if (explain_habit(parser, first) || explain_invalid_token(parser, first) ||
        explain_leading_word(parser, first))
        return;
    if (token_closes_block(first->kind)) {
        diagnose(parser->diagnostics, DIAG_SYNTAX, first->span, "this `%s` closes nothing",
                 token_text(parser, first));
    } else if (first->kind == TOKEN_TYPE) {
        diagnose(parser->diagnostics, DIAG_SYNTAX, first->span, "`function` is missing before `%s`",
                 token_text(parser, first));
    } else if (first->kind == TOKEN_NAME && !first[1].starts_line &&
               (first[1].kind == TOKEN_NAME || first[1].kind == TOKEN_TYPE)) {
        suggest_keyword(parser,
                        diagnose(parser->diagnostics, DIAG_SYNTAX, first->span,
                                 "no declaration starts with `%s`", first->name->text),
                        nearest_keyword(first));
    } else {
        diagnose(parser->diagnostics, DIAG_OLD_SYNTAX, first->span,
                 "this code is outside any thread or function")
            ->help = "move it into `thread main(const)`, where the program starts";
    }
}
