// Cuts JavaScript into tokens. Where only a full parser could tell a regular expression from a
// division, it guesses, and marks as doubtful all that a wrong guess could change.
#include "webpack/script_tokens.h"

#include "dsc/characters.h"

enum { PLAIN_BRACKET, CONDITION_BRACKET, SUBSTITUTION_BRACKET };

static bool is_at(const ScriptReader *reader, const char *text) {
    return reader->at + strlen(text) <= reader->end && scan_matches(reader->scan, reader->at, text);
}

static uint8_t peek(const ScriptReader *reader) {
    return reader->at < reader->end ? reader->scan->text.data[reader->at] : 0;
}

static bool is_at_line_end(const ScriptReader *reader) {
    return is_one_of(peek(reader), "\r\n") ||
           (peek(reader) == 0xE2 && (is_at(reader, "\u2028") || is_at(reader, "\u2029")));
}

static size_t space_size(const ScriptReader *reader) {
    if (peek(reader) < 0x80)
        return is_space(peek(reader));
    return is_at(reader, "\xC2\xA0") ? 2 : is_at_line_end(reader) ? 3 : 0;
}

// A wrong guess lasts to the end of the line, unless something starts there that can run past it.
static void doubt_the_rest(ScriptReader *reader) {
    const Scan *const scan = reader->scan;
    if (reader->at < reader->doubted_to)
        return;
    Range rest = {reader->at, MIN(find_any(scan, reader->at, "\r\n"), reader->end)};
    if (find_word(scan, rest, "`") < rest.end || find_word(scan, rest, "/*") < rest.end ||
        scan_matches(scan, rest.end - 1, "\\"))
        rest.end = reader->end;
    mark_doubt(scan, rest, DOUBT_SCRIPT);
    reader->doubted_to = rest.end;
}

// Passes spaces and comments, and returns whether a line ended among them.
static bool skip_gap(ScriptReader *reader) {
    bool starts_line = reader->last.kind == SCRIPT_END;
    while (reader->at < reader->end) {
        Range comment = {reader->at, reader->at};
        if (space_size(reader)) {
            starts_line |= is_at_line_end(reader);
            reader->at += space_size(reader);
        } else if (is_at(reader, "/*")) {
            comment.end = find_word(reader->scan, (Range){reader->at + 2, reader->end}, "*/");
            starts_line |= find_word(reader->scan, comment, "\n") < comment.end;
            reader->at = MIN(comment.end + 2, reader->end);
        } else if (is_at(reader, "//") || is_at(reader, "<!--") ||
                   (starts_line && is_at(reader, "-->"))) {
            while (reader->at < reader->end && !is_at_line_end(reader))
                reader->at++;
            comment.end = reader->at;
        } else {
            break;
        }
        mark_comment(reader->scan, comment, CONTEXT_STRING);
    }
    return starts_line;
}

// An empty value after a backslash would leave it to escape the closing quote.
static void skip_escape(ScriptReader *reader) {
    reader->at++;
    if (hole_size(reader->scan, reader->at))
        doubt_the_rest(reader);
    reader->at = MIN(reader->at + (is_at(reader, "\r\n") ? 2 : 1), reader->end);
}

// Reads from just after an opening quote or slash, through the closing one.
static ScriptToken read_quoted(ScriptReader *reader, uint8_t quote) {
    ScriptToken token = {.kind = quote == '/' ? SCRIPT_PATTERN : SCRIPT_TEXT,
                         .range.start = reader->at,
                         .ends_operand = true};
    for (bool in_class = false; reader->at < reader->end && (peek(reader) != quote || in_class);) {
        if (quote == '`' ? is_at(reader, "${") : is_one_of(peek(reader), "\r\n"))
            break;
        if (quote == '/' && is_one_of(peek(reader), "[]"))
            in_class = peek(reader) == '[';
        if (peek(reader) == '\\')
            skip_escape(reader);
        else
            reader->at++;
    }
    token.range.end = reader->at;
    reader->is_at_substitution = is_at(reader, "${");
    reader->at += peek(reader) == quote;
    mark(reader->scan, token.range, quote == '/' ? CONTEXT_PATTERN : CONTEXT_STRING);
    return token;
}

static bool is_word_byte(uint8_t byte) {
    return is_name_character(byte) || is_one_of(byte, "$#\\") || byte >= 0x80 ||
           byte == UNKNOWN_TEXT || byte == TIME_OR_CHANCE;
}

static bool is_keyword(const Scan *scan, Range word) {
    for (size_t at = word.start; at < word.end; at++)
        if (scan->text.data[at] < 'a')
            return false;
    return is_any_word(scan, word,
                       "await case const default delete do else for if in instanceof let new of "
                       "return switch throw typeof var void while with yield");
}

static ScriptToken read_word(ScriptReader *reader) {
    const bool is_number = is_digit(peek(reader));
    ScriptToken token = {.kind = SCRIPT_WORD,
                         .range.start = reader->at,
                         .is_member = is_sign(reader->scan, reader->last, ". ?.")};
    while ((is_word_byte(peek(reader)) && !space_size(reader)) ||
           (is_number && peek(reader) == '.'))
        reader->at++;
    token.range.end = reader->at;
    token.ends_operand = token.is_member || !is_keyword(reader->scan, token.range);
    token.kind = token.ends_operand ? SCRIPT_WORD : SCRIPT_KEYWORD;
    return token;
}

static ScriptToken read_hole(ScriptReader *reader) {
    const ScriptToken last = reader->last;
    const Range range = {reader->at,
                         MIN(reader->at + hole_size(reader->scan, reader->at), reader->end)};
    reader->at = range.end;
    mark_code(reader->scan, range);
    if (((last.kind == SCRIPT_WORD || last.kind == SCRIPT_HOLE) && last.range.end == range.start) ||
        is_sign(reader->scan, last, ".") || is_word_byte(peek(reader)))
        mark_doubt(reader->scan, range, DOUBT_JOINED);
    return (ScriptToken){.kind = SCRIPT_HOLE, .range = range, .ends_operand = true};
}

static size_t sign_size(const ScriptReader *reader) {
    static const char *const signs[] = {"===", "!==", "...", "==", "!=", "<=", ">=", "=>",
                                        "+=",  "++",  "--",  "&&", "||", "??", "?."};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (peek(reader) == (uint8_t)signs[i][0] && is_at(reader, signs[i]))
            return strlen(signs[i]);
    return 1;
}

static ScriptToken read_sign(ScriptReader *reader, bool starts_line) {
    const Scan *const scan = reader->scan;
    const uint8_t first = peek(reader);
    const size_t size = reader->is_at_substitution ? strlen("${") : sign_size(reader);
    ScriptToken token = {.kind = SCRIPT_SIGN, .range = {reader->at, reader->at + size}};
    reader->at = token.range.end;
    if (reader->is_at_substitution || is_one_of(first, "([{")) {
        const bool is_condition = first == '(' && reader->last.kind == SCRIPT_KEYWORD &&
                                  is_any_word(scan, reader->last.range, "if while for with");
        PUSH(scan->arena, reader->brackets,
             reader->is_at_substitution ? SUBSTITUTION_BRACKET
             : is_condition             ? CONDITION_BRACKET
                                        : PLAIN_BRACKET);
    } else if (is_one_of(first, ")]}")) {
        const uint8_t opened = reader->brackets.count
                                   ? reader->brackets.items[--reader->brackets.count]
                                   : PLAIN_BRACKET;
        reader->is_in_template = opened == SUBSTITUTION_BRACKET;
        token.ends_operand = first != '}' && opened != CONDITION_BRACKET;
    } else if (is_sign(scan, token, "++ --")) {
        token.ends_operand = reader->last.ends_operand && !starts_line;
    }
    reader->is_at_substitution = false;
    return token;
}

// A brace may end a block or an object, and these three keywords may also be names.
static bool is_slash_ambiguous(const ScriptReader *reader) {
    return is_sign(reader->scan, reader->last, "}") ||
           (reader->last.kind == SCRIPT_KEYWORD &&
            is_any_word(reader->scan, reader->last.range, "of yield await"));
}

static ScriptToken read_token(ScriptReader *reader, bool starts_line) {
    const uint8_t first = peek(reader);
    if (reader->at >= reader->end)
        return (ScriptToken){.kind = SCRIPT_END};
    if (first == '/' && is_slash_ambiguous(reader))
        doubt_the_rest(reader);
    if (is_one_of(first, "\"'`") || (first == '/' && !reader->last.ends_operand)) {
        reader->at++;
        return read_quoted(reader, first);
    }
    if (hole_size(reader->scan, reader->at))
        return read_hole(reader);
    return is_word_byte(first) ? read_word(reader) : read_sign(reader, starts_line);
}

ScriptToken read_script_token(ScriptReader *reader) {
    if (reader->is_in_template) {
        reader->is_in_template = false;
        reader->last = read_quoted(reader, '`');
    } else if (reader->is_at_substitution) {
        reader->last = read_sign(reader, false);
    } else {
        const bool starts_line = skip_gap(reader);
        reader->last = read_token(reader, starts_line);
        reader->last.starts_line = starts_line;
    }
    return reader->last;
}
