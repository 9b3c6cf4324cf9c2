// Source text and positions in it.
//
// The sources of one compilation lie end to end in one range of offsets, so that a position is a
// single number. Offset 0 belongs to no source.
#ifndef DSC_BASE_SOURCE_H
#define DSC_BASE_SOURCE_H

#include "dsc/base/arena.h"
#include "dsc/bytes.h"

typedef struct {
    uint32_t start, end;
} Span;

typedef struct {
    const char *path; // As shown to the user.
    const char *name; // Relative to the project, so the same in every folder.
    Bytes text;       // UTF-8 with LF line ends, followed by a zero byte.
    uint32_t base;    // The offset of its first byte.
    uint32_t index;
    VECTOR(uint32_t) line_starts; // Built on first use.
    size_t last_found; // The line that the last search found, from 0. The next is usually near.
} Source;

typedef struct {
    Arena *arena;
    VECTOR(Source *) all;
} Sources;

// Lines and columns count from 1, and columns count characters.
typedef struct {
    const Source *source;
    uint32_t line, column;
    Bytes line_text;
    size_t offset_in_line;
} Location;

Source *sources_add(Sources *sources, const char *path, const char *name, Bytes text);
Source *sources_find(const Sources *sources, uint32_t offset);
uint32_t sources_line(const Sources *sources, uint32_t offset);
Location sources_locate(const Sources *sources, uint32_t offset);
Bytes sources_text(const Sources *sources, Span span);

static inline Span span_between(Span first, Span last) {
    return (Span){first.start, last.end};
}

#endif
