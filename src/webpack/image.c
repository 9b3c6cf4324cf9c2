// Lays out web.img.
#include "dsc/parts.h"
#include "webpack/packer.h"
#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW = 15 + 16, GZIP_MEMORY = 8, GZIP_OS_AT = 9, GZIP_UNKNOWN_OS = 255 };

// Returns nothing unless it saves an eighth.
static Bytes gzip(Arena *arena, Bytes plain) {
    const size_t room = plain.size - plain.size / 8;
    uint8_t *const out = NEW_ARRAY(arena, uint8_t, room);
    z_stream stream = {.next_in = plain.data,
                       .avail_in = (uInt)plain.size,
                       .next_out = out,
                       .avail_out = (uInt)room};
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, GZIP_WINDOW, GZIP_MEMORY,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        arena_exhausted(arena);
    const bool fits = deflate(&stream, Z_FINISH) == Z_STREAM_END;
    deflateEnd(&stream);
    if (fits)
        out[GZIP_OS_AT] = GZIP_UNKNOWN_OS;
    return fits ? (Bytes){out, stream.total_out} : (Bytes){0};
}

typedef struct {
    Buffer tables, contents;
    size_t contents_start;
} Writer;

static void add_span(Writer *writer, Bytes bytes) {
    buffer_add_binary(&writer->tables, 4,
                      bytes.size ? (uint32_t)(writer->contents_start + writer->contents.size) : 0);
    buffer_add_binary(&writer->tables, 4, (uint32_t)bytes.size);
    buffer_add_bytes(&writer->contents, bytes);
}

// Text that is not UTF-8 is left to say its own encoding.
static void add_file(Writer *writer, const SiteFile *file) {
    add_span(writer, bytes_of(file->name));
    add_span(writer, bytes_of(arena_format(writer->tables.arena, "%s%s", file->type->content_type,
                                           file->is_utf8 ? "; charset=utf-8" : "")));
    add_span(writer, buffer_bytes(&file->plain));
    add_span(writer, file->gzipped);
    add_span(writer, buffer_bytes(&file->holes));
    add_span(writer, buffer_bytes(&file->values));
    buffer_add_binary(&writer->tables, 4, file->needs_usb ? FILE_NEEDS_USB : 0);
    buffer_add_binary(&writer->tables, 4, (uint32_t)crc32_z(0, file->plain.data, file->plain.size));
}

static void add_variable(Writer *writer, const WebVariable *variable) {
    add_span(writer, variable->name);
    buffer_add_binary(&writer->tables, 4, variable->number);
    buffer_add_binary(&writer->tables, 4, variable->address);
    buffer_add_binary(&writer->tables, 4, variable->size);
    buffer_add_binary(&writer->tables, 4,
                      variable->type | (uint32_t)variable->kind << 8 | variable->access << 16);
}

static Bytes lay_out(const Packer *packer) {
    Writer writer = {{.arena = packer->arena},
                     {.arena = packer->arena},
                     WEB_HEADER_SIZE + packer->files.count * WEB_FILE_RECORD_SIZE +
                         packer->variables.count * WEB_VARIABLE_RECORD_SIZE};
    buffer_add_text(&writer.tables, WEB_MAGIC);
    buffer_add_binary(&writer.tables, 2, WEB_FORMAT);
    buffer_add_binary(&writer.tables, 2, (uint32_t)packer->files.count);
    buffer_add_binary(&writer.tables, 4, (uint32_t)packer->variables.count);
    buffer_add_binary(&writer.tables, 4, 0);
    EACH (const SiteFile, file, packer->files)
        add_file(&writer, file);
    EACH (const SiteVariable, variable, packer->variables)
        add_variable(&writer, &variable->record);
    buffer_add_bytes(&writer.tables, buffer_bytes(&writer.contents));
    put32(writer.tables.data + 12, (uint32_t)writer.tables.size);
    return buffer_bytes(&writer.tables);
}

// Gzipped copies are a luxury, so they take only the room that is left.
static void compress_files(const Packer *packer, size_t room) {
    EACH (SiteFile, file, packer->files) {
        const Bytes gzipped = file->type->syntax != SYNTAX_BINARY && !file->holes.size
                                  ? gzip(packer->arena, buffer_bytes(&file->plain))
                                  : (Bytes){0};
        if (gzipped.size > room)
            continue;
        file->gzipped = gzipped;
        room -= gzipped.size;
    }
}

Bytes webpack(const Project *project, const Model *model, Diagnostics *diagnostics,
              bool compresses) {
    Packer packer = {.arena = diagnostics->arena,
                     .diagnostics = diagnostics,
                     .project = project,
                     .model = model};
    if (!project->web_folder && !project->exposed.count)
        return (Bytes){0};
    read_site_files(&packer);
    if (diagnostics->errors)
        return (Bytes){0};
    pin_aliases(&packer);
    link_pages(&packer);
    expose_variables(&packer);
    EACH (SiteFile, file, packer.files)
        rewrite_file(&packer, file);
    EACH (SiteFile, file, packer.files)
        list_page_values(&packer, file);
    add_extra_aliases(&packer);
    const Bytes image = lay_out(&packer);
    if (packer.variables.count > WEB_VARIABLE_LIMIT)
        diagnose(diagnostics, DIAG_LIMIT, site_span(project, model),
                 "a website uses at most %d variables", WEB_VARIABLE_LIMIT);
    else if (image.size > WEB_LIMIT)
        report_oversized_site(&packer, &packer.names, image.size);
    if (!compresses || diagnostics->errors)
        return image;
    compress_files(&packer, WEB_LIMIT - image.size);
    return lay_out(&packer);
}
