// The libraries that come with dsc, which are the files of lib/ built into the program, and what
// can be learnt of a source without compiling it.
#ifndef DSC_SEMA_LIBRARIES_H
#define DSC_SEMA_LIBRARIES_H

#include "dsc/base/assets.h"
#include "dsc/lexer/lexer.h"

// It ends with a NULL name. Each is named as its file is, such as "math.dsi".
extern const Asset library_assets[];

static inline Bytes library_text(const Asset *library) {
    return (Bytes){library->data, library->size};
}

// Takes "math" or "math.dsi", in any letter case. Returns NULL if there is no such library.
const Asset *library_named(const char *name);
// The library that a file is some version of, perhaps edited, or NULL if the file is the user's.
const Asset *library_copied_in(const char *path, Bytes text);

// A name that is declared outside routines.
typedef struct {
    const Name *name;
    Token keyword;
    int32_t number; // The number that follows the name, as a port's does, or 0.
} Heading;

// It covers every branch of `#ifdef`, and text that does not parse.
typedef struct {
    Names words; // Every name in the text. A declared one's tag is its heading's place, plus 1.
    VECTOR(Heading) headings;
} Outline;

// `text` has plain line ends, and a zero byte after it.
Outline outline_of(Arena *arena, Bytes text);
// Returns NULL if the text does not declare `name`.
const Heading *outline_find(const Outline *outline, const Name *name);

static inline bool heading_is_routine(const Heading *heading) {
    return heading->keyword.kind == TOKEN_THREAD || heading->keyword.kind == TOKEN_FUNCTION;
}

#endif
