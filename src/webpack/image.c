// Runs the stages of packing a website, and lays out web.img.
#include "dsc/parts.h"
#include "webpack/packer.h"

enum { GZIP_OS_AT = 9, GZIP_UNKNOWN_OS = 255 };

// Returns no bytes unless compressing saves an eighth.
static Bytes gzip(Arena *arena, Bytes plain) {
    Buffer packed = {.arena = arena};
    os_deflate(WRAPPING_GZIP, plain, NULL, 0, &packed);
    packed.data[GZIP_OS_AT] = GZIP_UNKNOWN_OS;
    return packed.size <= plain.size - plain.size / 8 ? buffer_bytes(&packed) : (Bytes){0};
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
    buffer_add_binary(&writer->tables, 4, checksum_crc(0, buffer_bytes(&file->plain)));
}

static void add_variable(Writer *writer, const WebVariable *variable, const Symbol *symbol) {
    const uint32_t rank = variable->kind == WEB_ARRAY && symbol->rank > 1 ? symbol->rank : 0;
    add_span(writer, variable->name);
    for (uint32_t i = 0; i < rank; i++)
        buffer_add_binary(&writer->contents, 4, symbol->dimensions[i]);
    buffer_add_binary(&writer->tables, 4, variable->number);
    buffer_add_binary(&writer->tables, 4, variable->address);
    buffer_add_binary(&writer->tables, 4, variable->size);
    buffer_add_binary(&writer->tables, 4,
                      variable->type | (uint32_t)variable->kind << 8 | variable->access << 16 |
                          rank << 24);
}

static Bytes lay_out(const Packer *packer) {
    Writer writer = {{.arena = packer->arena},
                     {.arena = packer->arena},
                     WEB_HEADER_SIZE + packer->files.count * WEB_FILE_RECORD_SIZE +
                         packer->variables.count * WEB_VARIABLE_RECORD_SIZE};
    buffer_add_text(&writer.tables, WEB_MAGIC);
    buffer_add_binary(&writer.tables, 2, packer->needs_new_format ? WEB_FORMAT : WEB_FIRST_FORMAT);
    buffer_add_binary(&writer.tables, 2, (uint32_t)packer->files.count);
    buffer_add_binary(&writer.tables, 4, (uint32_t)packer->variables.count);
    buffer_add_binary(&writer.tables, 4, 0);
    EACH (const SiteFile, file, packer->files)
        add_file(&writer, file);
    EACH (const SiteVariable, variable, packer->variables)
        add_variable(&writer, &variable->record, variable->symbol);
    buffer_add_bytes(&writer.tables, buffer_bytes(&writer.contents));
    put32(writer.tables.data + 12, (uint32_t)writer.tables.size);
    return buffer_bytes(&writer.tables);
}

// Gzipped copies are optional, so they take only the room that is left.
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
    link_files(&packer);
    expose_variables(&packer);
    EACH (SiteFile, file, packer.files)
        rewrite_file(&packer, file);
    EACH (SiteFile, file, packer.files)
        list_page_values(&packer, file);
    report_lifted_locks(&packer);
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
