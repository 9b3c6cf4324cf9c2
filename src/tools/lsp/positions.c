// Converts between the compiler's offsets and the protocol's lines, columns and URIs.
#include "dsc/characters.h"
#include "tools/lsp/server.h"

static uint32_t utf16_units(uint8_t byte) {
    return utf8_continues(byte) ? 0 : byte >= 0xF0 ? 2 : 1;
}

uint32_t offset_from_position(const Sources *sources, const Source *source, const Json *position) {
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

// Spells a real path through the links by which the editor reached `open`, or returns NULL.
static const char *through_links_of(const Document *open, Arena *arena, const char *real) {
    const char *folder = path_from_uri(arena, open->uri, system_has_drives(arena));
    if (!folder || strcmp(folder, open->path) == 0)
        return NULL;
    for (const char *above; strcmp(above = path_folder(arena, folder), folder) != 0;
         folder = above) {
        const char *const target = os_real_path(arena, above);
        if (target && strcmp(target, above) != 0 &&
            bytes_start_with(bytes_of(real), path_join(arena, target, "")))
            return path_join(arena, above, real + strlen(path_join(arena, target, "")));
    }
    return NULL;
}

const char *uri_of(const LanguageServer *server, Arena *arena, const char *path) {
    const char *const resolved = os_real_path(arena, path);
    const Document *const open = document_at(server, arena, path);
    if (open)
        return open->uri;
    EACH (const Document, other, server->documents) {
        const char *const linked = resolved ? through_links_of(other, arena, resolved) : NULL;
        if (linked)
            return path_as_uri(arena, linked);
    }
    return path_as_uri(arena, resolved ? resolved : path);
}

void add_location(const Query *query, const Sources *sources, Span span, Buffer *out) {
    buffer_add_byte(out, '{');
    add_range(out, sources, span);
    buffer_add_member(out, "uri",
                      uri_of(query->server, query->arena, sources_find(sources, span.start)->path));
    buffer_add_byte(out, '}');
}
