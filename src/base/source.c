// Keeps a compilation's sources, and turns an offset into a file, line and column.
#include "dsc/base/source.h"

#include "dsc/characters.h"

enum { NEAR_LINES = 4 };

// The offset of the zero byte that ends the last source, or 0 if there is no source.
static uint64_t sources_size(const Sources *sources) {
    if (!sources->all.count)
        return 0;
    const Source *const last = sources->all.items[sources->all.count - 1];
    return (uint64_t)last->base + last->text.size;
}

Source *sources_add(Sources *sources, const char *path, const char *name, Bytes text) {
    const uint64_t base = sources_size(sources) + 1;
    if (base + text.size >= UINT32_MAX)
        arena_exhausted(sources->arena);
    Source *const source = NEW(sources->arena, Source);
    *source = (Source){.path = path,
                       .name = name,
                       .text = text,
                       .base = (uint32_t)base,
                       .index = (uint32_t)sources->all.count};
    PUSH(sources->arena, sources->all, source);
    return source;
}

Source *sources_find(const Sources *sources, uint32_t offset) {
    size_t low = 0;
    for (size_t high = sources->all.count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(sources->all.items[middle]->base <= offset ? &low : &high) = middle;
    }
    return sources->all.items[low];
}

static void index_lines(Arena *arena, Source *source) {
    for (size_t at = 0; at <= source->text.size;
         at += bytes_find(bytes_after(source->text, at), '\n') + 1)
        PUSH(arena, source->line_starts, (uint32_t)at);
}

uint32_t sources_line(const Sources *sources, uint32_t offset) {
    Source *const source = sources_find(sources, offset);
    if (!source->line_starts.count)
        index_lines(sources->arena, source);
    const uint32_t *const starts = source->line_starts.items;
    const size_t near = source->last_found + NEAR_LINES;
    size_t low = source->base + starts[source->last_found] <= offset ? source->last_found : 0;
    for (size_t high = near < source->line_starts.count && offset < source->base + starts[near]
                           ? near
                           : source->line_starts.count;
         high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(source->base + starts[middle] <= offset ? &low : &high) = middle;
    }
    source->last_found = low;
    return (uint32_t)low + 1;
}

Location sources_locate(const Sources *sources, uint32_t offset) {
    Location at = {.source = sources_find(sources, offset),
                   .line = sources_line(sources, offset),
                   .column = 1};
    const size_t start = at.source->line_starts.items[at.line - 1];
    at.line_text = (Bytes){at.source->text.data + start,
                           bytes_find(bytes_after(at.source->text, start), '\n')};
    at.offset_in_line =
        MIN(MAX(offset, at.source->base) - at.source->base - start, at.line_text.size);
    for (size_t i = 0; i < at.offset_in_line; i++)
        at.column += !utf8_continues(at.line_text.data[i]);
    return at;
}

Bytes sources_text(const Sources *sources, Span span) {
    const Source *const source = sources_find(sources, span.start);
    return (Bytes){source->text.data + (span.start - source->base), span.end - span.start};
}
