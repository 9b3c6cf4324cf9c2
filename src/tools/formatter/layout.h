// A source as lines of tokens, from every branch of every `#ifdef`.
#ifndef DSC_TOOLS_FORMATTER_LAYOUT_H
#define DSC_TOOLS_FORMATTER_LAYOUT_H

#include "dsc/parser/syntax.h"
#include "dsc/tools/formatter.h"

enum { INDENT = 4 };

typedef struct {
    Bytes text;          // As it was, without its line end.
    size_t first, count; // Of its tokens.
    Bytes directive, comment;
    bool comment_touches; // As in `x = 1; y = 2`, where a space would silence the warning.
    bool is_live;         // The compiler reads it, with the project's own symbols.
    Bytes code;           // Its tokens, spaced.
    uint32_t column;
} Line;

typedef struct {
    Arena *arena;
    const Source *source;
    Tokens tokens;     // Without directives. The last is TOKEN_END.
    uint32_t *offsets; // Of each token, in its line's code.
    VECTOR(Line) lines;
} Page;

// spacing.c: sets `code`, and `offsets`.
void space_line(Page *page, Line *line);
// indent.c: sets each `column`.
void indent_lines(Page *page);
// Counts characters, which is as wide as text without tabs is.
uint32_t text_width(Bytes text);

#endif
