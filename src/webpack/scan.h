// Follows a file of a site as a browser would, far enough to know what each byte is part of.
//
// One language often stands inside another: a script in an attribute, markup in a script's string.
// The inner text is then decoded into an excerpt and scanned like a file of its own. Each byte of
// an excerpt remembers where in the file it came from, and what it was wrapped in.
#ifndef DSC_WEBPACK_SCAN_H
#define DSC_WEBPACK_SCAN_H

#include "dsc/webpack/webpack.h"

typedef enum {
    SYNTAX_BINARY,
    SYNTAX_HTML,
    SYNTAX_XML,
    SYNTAX_SCRIPT,
    SYNTAX_STYLE,
    SYNTAX_PLAIN
} Syntax;

typedef struct {
    size_t start, end;
} Range;

// A layer of escaping that a browser undoes before it reads the language inside.
typedef enum {
    WRAP_NONE,
    WRAP_QUOTED,   // An attribute's entities.
    WRAP_UNQUOTED, // The same, where a space would end the attribute.
    WRAP_WHOLE,    // The same, where the `~Name~` is all of the attribute.
    WRAP_STRING,   // A script's escapes.
    WRAP_CODE,     // The same, where the `~Name~` must bring its own quotes.
    WRAP_ADDRESS,  // Percent-escapes.
    WRAP_STYLE,    // A style's escapes.
} Wrap;

enum { WRAP_BITS = 3, WRAP_MASK = (1 << WRAP_BITS) - 1, DEEPEST_EXCERPT = 4 };

// Why a value here may not come out as the same text. If two reasons apply, the one later in this
// list counts. holes.c has the words for each.
typedef enum {
    DOUBT_NONE,
    DOUBT_VERBATIM,
    DOUBT_DESTINATION,
    DOUBT_JOINED,
    DOUBT_SOURCE,
    DOUBT_NAME,
    DOUBT_ESCAPE,
    DOUBT_SCRIPT,
    DOUBT_DEPTH,
} Doubt;

// What is known of one byte of the file.
typedef struct {
    unsigned context : 5;
    unsigned doubt : 4;
    unsigned wraps : WRAP_BITS *DEEPEST_EXCERPT; // The innermost is in the lowest bits.
    unsigned is_code : 1;
    unsigned is_comment : 1;
    unsigned is_mentioned : 1; // A name that has been listed starts here.
} Place;

typedef struct {
    uint32_t at, wraps;
} Origin;

// In an excerpt, these bytes stand for text that a script works out as it runs: any text, or a time
// or random number. They have no origin.
enum { UNKNOWN_TEXT = 1, TIME_OR_CHANCE = 2 };
#define NO_ORIGIN UINT32_MAX

typedef struct {
    Buffer text;
    VECTOR(Origin) origins;
} Excerpt;

typedef struct {
    Range name, value;
} Attribute;

// The name of a closing tag starts with its slash.
typedef struct {
    Range name;
    size_t end; // Just after the `>`.
    VECTOR(Attribute) attributes;
} Tag;

typedef struct {
    Arena *arena;
    Bytes text;
    const Origin *origins; // One for each byte of an excerpt. NULL for the file itself.
    unsigned depth;
    Place *places;   // One for each byte of the file.
    Mentions *found; // Other files, and the names in commands.
    bool is_xml;
    VECTOR(Tag) tags; // Those that make up forms.
    size_t script_at; // Where a script that must run first can be put.
} Scan;

static inline Bytes range_text(const Scan *scan, Range range) {
    return (Bytes){scan->text.data + range.start, range.end - range.start};
}

static inline Range all_of(const Scan *scan) {
    return (Range){0, scan->text.size};
}

// scan.c
Scan scan_file(Arena *arena, Syntax syntax, Bytes text);
// These ignore the text's letter case, and take words in lower case.
bool scan_matches(const Scan *scan, size_t at, const char *word);
bool is_word(const Scan *scan, Range range, const char *word);
bool is_any_word(const Scan *scan, Range range, const char *spaced_words);
// These return the end of the range, or of the text, if they find nothing.
size_t find_word(const Scan *scan, Range range, const char *word);
size_t find_any(const Scan *scan, size_t at, const char *enders);
size_t skip_spaces(const Scan *scan, size_t at);
// The size of the `~Name~` that starts here, or 0.
size_t hole_size(const Scan *scan, size_t at);
// These record what is known of each `~Name~` in the range.
void mark(const Scan *scan, Range range, WebContext context);
void mark_code(const Scan *scan, Range range);
void mark_comment(const Scan *scan, Range range, WebContext context);
void mark_doubt(const Scan *scan, Range range, Doubt doubt);
// Does nothing unless the range is one unbroken piece of the file.
void note_mention(const Scan *scan, Range range, MentionKind kind);

// excerpts.c
Origin origin_of(const Scan *scan, size_t at);
void excerpt_add(Excerpt *excerpt, uint8_t byte, Origin origin);
void excerpt_add_decoded(Excerpt *excerpt, const Scan *scan, Range range, Wrap wrap);
// A scan of the excerpt from `start` on. It is empty if excerpts are nested too deep.
Scan excerpt_scan(const Scan *outer, const Excerpt *excerpt, size_t start);
Scan decoded_scan(const Scan *outer, Range range, Wrap wrap);

// markup_contexts.c
void scan_markup(Scan *scan, Range range);
const Attribute *find_attribute(const Scan *scan, const Tag *tag, const char *name);
// An attribute that is absent has an empty value.
Range attribute_value(const Scan *scan, const Tag *tag, const char *name);

// style_contexts.c
void scan_style(const Scan *scan, Range range);

// address_contexts.c
typedef enum {
    ADDRESS_WHOLE,
    ADDRESS_UNFINISHED, // More will be added: a form's fields, or the rest of a script's text.
    ADDRESS_OF_CODE,    // What it leads to is run.
} AddressUse;

void scan_address(const Scan *scan, Range range, AddressUse use);
bool holds_command(const Scan *scan, Range range);

// script_contexts.c
void scan_script(const Scan *scan, Range range);

#endif
