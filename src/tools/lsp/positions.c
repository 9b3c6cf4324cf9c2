#include "dsc/characters.h"
#include "lsp/server.h"

static uint32_t utf16_units(uint8_t byte) {
    return utf8_continues(byte) ? 0 : byte >= 0xF0 ? 2 : 1;
}

uint32_t offset_from_position(const Sources *sources, const Source *source, const cJSON *position) {
    const uint32_t end = source->base + (uint32_t)source->text.size;
    const int64_t line = json_integer(position, "line", 0);
    if (line < 0 || line >= sources_line(sources, end))
        return end;
    size_t at = source->line_starts.items[line];
    for (int64_t units = json_integer(position, "character", 0);
         at < source->text.size && source->text.data[at] != '\n' &&
         (units > 0 || utf8_continues(source->text.data[at]));
         at++)
        units -= utf16_units(source->text.data[at]);
    return source->base + (uint32_t)at;
}

static void add_position(Buffer *out, const char *before, Location at) {
    uint32_t units = 0;
    for (size_t i = 0; i < at.offset_in_line; i++)
        units += utf16_units(at.line_text.data[i]);
    buffer_format(out, "%s:{\"line\":%u,\"character\":%u}", before, at.line - 1, units);
}

void add_range(Buffer *out, const Sources *sources, Span span) {
    add_position(out, "\"range\":{\"start\"", sources_locate(sources, span.start));
    add_position(out, ",\"end\"", sources_locate(sources, span.end));
    buffer_add_byte(out, '}');
}

const char *uri_of(const LanguageServer *server, Arena *arena, const char *path) {
    const char *const resolved = path_resolve(arena, path);
    const Document *const open = document_at(server, resolved ? resolved : path);
    return open ? open->uri : path_as_uri(arena, resolved ? resolved : path);
}

void add_location(const Query *query, const Sources *sources, Span span, Buffer *out) {
    buffer_add_byte(out, '{');
    add_range(out, sources, span);
    buffer_add_member(out, "uri",
                      uri_of(query->server, query->arena, sources_find(sources, span.start)->path));
    buffer_add_byte(out, '}');
}
