// Follows JavaScript far enough to tell code from strings, patterns and comments.
//
// Telling a pattern from a division is a guess. A wrong one garbles a value but cannot run it,
// because neither kind of escaping lets a quote, bracket or `=` through.
#include "dsc/characters.h"
#include "webpack/packer.h"

enum { DEEPEST_TEMPLATE = 32 };

typedef struct {
    Scan *scan;
    size_t at, end;
    bool in_attribute;
    bool follows_operand; // So a slash divides.
    bool writes_markup;   // The statement in hand makes HTML of its strings.
    bool is_on_new_line;  // A word here starts a statement if an operand ended the line before.
    uint8_t last;
} Script;

static bool is_at(const Script *script, const char *text) {
    return script->at + strlen(text) <= script->end && scan_matches(script->scan, script->at, text);
}

// In an attribute the browser decodes entities first, so they can be quotes.
static uint8_t peek(const Script *script, size_t *size) {
    static const char *const entities[] = {"&quot;", "&#34;", "&apos;", "&#39;"};
    for (size_t i = 0; script->in_attribute && i < COUNT_OF(entities); i++) {
        *size = strlen(entities[i]);
        if (is_at(script, entities[i]))
            return i < 2 ? '"' : '\'';
    }
    *size = 1;
    return script->scan->text.data[script->at];
}

static uint8_t take(Script *script, unsigned context) {
    size_t size = 0;
    const uint8_t byte = peek(script, &size);
    memset(script->scan->contexts + script->at, (int)context, size);
    script->at += size;
    return byte;
}

static void scan_code(Script *script, unsigned depth);

static void scan_quoted(Script *script, uint8_t quote, unsigned depth) {
    const unsigned context =
        script->writes_markup && quote != '/' ? CONTEXT_MARKUP_STRING : CONTEXT_STRING;
    for (bool in_class = false; script->at < script->end;) {
        if (quote == '`' && depth < DEEPEST_TEMPLATE && is_at(script, "${")) {
            const bool wrote_markup = script->writes_markup;
            script->at += 2;
            scan_code(script, depth + 1);
            script->writes_markup = wrote_markup;
            continue;
        }
        const uint8_t byte = take(script, context);
        if ((byte == quote && !in_class) || (quote != '`' && (byte == '\n' || byte == '\r')))
            return;
        if (quote == '/' && (byte == '[' || byte == ']'))
            in_class = byte == '[';
        if (byte == '\\' && is_at(script, "\r\n"))
            take(script, context);
        if (byte == '\\' && script->at < script->end)
            take(script, context);
    }
}

static bool scan_comment(Script *script) {
    const bool is_block = is_at(script, "/*");
    if (!is_block && !is_at(script, "//") && !is_at(script, "<!--"))
        return false;
    script->at += 2;
    while (script->at < script->end &&
           !(is_block ? is_at(script, "*/") : is_at(script, "\n") || is_at(script, "\r")))
        take(script, CONTEXT_STRING | IN_COMMENT);
    script->at = MIN(script->at + (is_block ? 2 : 0), script->end);
    return true;
}

static bool word_is_in(Bytes word, const char *const *words) {
    while (*words && !bytes_equal(word, bytes_of(*words)))
        words++;
    return *words != NULL;
}

static void scan_word(Script *script, unsigned context) {
    static const char *const before_patterns[] = {"return", "typeof", "case", "in",
                                                  "of",     "else",   "void", NULL};
    static const char *const markup_members[] = {
        "write", "writeln", "innerHTML", "outerHTML", "insertAdjacentHTML", "html", NULL};
    Bytes word = {script->scan->text.data + script->at, 0};
    for (; script->at < script->end && is_name_character(word.data[word.size]); word.size++)
        take(script, context);
    script->follows_operand = !word_is_in(word, before_patterns);
    script->writes_markup |= script->last == '.' && word_is_in(word, markup_members);
    script->last = 'a';
}

// Scans to the end or, inside a template, through the brace that closes the substitution.
static void scan_code(Script *script, unsigned depth) {
    const unsigned context = script->in_attribute ? CONTEXT_HANDLER_CODE : CONTEXT_CODE;
    for (unsigned braces = 0; script->at < script->end;) {
        if (scan_comment(script))
            continue;
        if (is_name_character(script->scan->text.data[script->at])) {
            if (script->is_on_new_line && script->follows_operand)
                script->writes_markup = false;
            scan_word(script, context);
            script->is_on_new_line = false;
            continue;
        }
        const uint8_t byte = take(script, context);
        script->is_on_new_line =
            byte == '\n' || byte == '\r' || (is_space(byte) && script->is_on_new_line);
        if (is_space(byte))
            continue;
        if (byte == '}' && depth && !braces)
            return;
        braces += (unsigned)(byte == '{') - (byte == '}' && braces);
        const bool opens_literal =
            is_one_of(byte, "\"'`") || (byte == '/' && !script->follows_operand);
        if (opens_literal)
            scan_quoted(script, byte, depth);
        script->writes_markup &= !is_one_of(byte, ";{}");
        script->follows_operand = opens_literal || is_one_of(byte, ")]~$") ||
                                  (byte == script->last && is_one_of(byte, "+-"));
        script->last = byte;
    }
}

void scan_script(Scan *scan, size_t start, size_t end, bool in_attribute) {
    Script script = {.scan = scan, .at = start, .end = end, .in_attribute = in_attribute};
    scan_code(&script, 0);
}
