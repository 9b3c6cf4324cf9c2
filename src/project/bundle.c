// Packs a build into a .dsz, and checks every part of one that it unpacks.
#include "dsc/project/bundle.h"

#include "dsc/os/json.h"
#include "dsc/parts.h"
#include "dsc/web_image.h"

enum { BUNDLE_FORMAT = 1, MANIFEST_LIMIT = 64 * 1024 };

static Bytes manifest_of(Arena *arena, const Bundle *bundle) {
    Buffer manifest = {.arena = arena};
    buffer_format(&manifest, "{\"format\":%d,\"board\":\"%s\",\"name\":", BUNDLE_FORMAT,
                  bundle->board->name);
    buffer_add_json(&manifest, bytes_of(bundle->name));
    buffer_add_text(&manifest, "}\n");
    return buffer_bytes(&manifest);
}

// Entries are stored, since deflated bytes would differ between versions of zlib.
bool bundle_pack(Arena *arena, const Bundle *bundle, Bytes *zip, Error *error) {
    const ZipEntry entries[] = {{"manifest.json", manifest_of(arena, bundle)},
                                {"program.dsb", bundle->program},
                                {"web.img", bundle->web},
                                {"debug.json", bundle->debug_json}};
    Buffer packed = {.arena = arena};
    const bool made = os_zip_pack(entries, COUNT_OF(entries), &packed);
    *zip = buffer_bytes(&packed);
    return made || FAIL(error, STATUS_PROJECT, "there is not enough memory to pack the bundle");
}

static bool read_entry(Arena *arena, Bytes zip, const char *name, size_t limit, Bytes *contents,
                       Error *error) {
    switch (os_zip_read(arena, zip, name, limit, contents)) {
    case ZIP_FOUND: return true;
    case ZIP_NO_ARCHIVE:
        return FAIL(error, STATUS_PROJECT, "it is not a zip file, or is cut short");
    case ZIP_NO_ENTRY: return FAIL(error, STATUS_PROJECT, "it holds no %s", name);
    case ZIP_TOO_LARGE:
        return FAIL(error, STATUS_PROJECT, "its %s is larger than the limit of %zu bytes", name,
                    limit);
    default: return FAIL(error, STATUS_PROJECT, "its %s is damaged", name);
    }
}

static bool read_manifest(Arena *arena, Bytes zip, Bundle *bundle, Error *error) {
    Bytes text;
    const Json *const manifest =
        read_entry(arena, zip, "manifest.json", MANIFEST_LIMIT, &text, error)
            ? json_parse(arena, "its manifest.json", text, error)
            : NULL;
    if (!manifest)
        return false;
    const int64_t format = json_integer(manifest, "format", 0);
    if (format > BUNDLE_FORMAT)
        return FAIL(error, STATUS_PROJECT, "it has bundle format %lld, from a newer version of dsc",
                    (long long)format);
    bundle->name = json_text(manifest, "name", NULL);
    bundle->board = board_named(json_text(manifest, "board", ""));
    return (format == BUNDLE_FORMAT && bundle->name && bundle->board) ||
           FAIL(error, STATUS_PROJECT, "its manifest.json lacks a format, name or known board");
}

static bool check_parts(Arena *arena, Bundle *bundle, Error *error) {
    Program program;
    WebImage web;
    const char *fault = program_open(&program, bundle->program);
    if (!fault)
        fault = program_verify(&program, NEW_ARRAY(arena, uint8_t, PROGRAM_LIMIT / 8));
    if (!fault && program.board != bundle->board->id)
        fault = "its program and its manifest name different boards";
    if (!fault)
        fault = web_image_open(&web, bundle->web);
    if (fault)
        return FAIL(error, STATUS_PROJECT, "%s", fault);
    if (!debug_info_read(arena, bundle->debug_json, &bundle->debug, error))
        return false;
    return bundle->debug.routines.count == program.routine_count ||
           FAIL(error, STATUS_PROJECT, "its debug.json belongs to another program");
}

bool bundle_unpack(Arena *arena, const char *path, Bytes zip, Bundle *bundle, Error *error) {
    const bool read =
        read_manifest(arena, zip, bundle, error) &&
        read_entry(arena, zip, "program.dsb", PROGRAM_LIMIT, &bundle->program, error) &&
        read_entry(arena, zip, "web.img", WEB_LIMIT, &bundle->web, error) &&
        read_entry(arena, zip, "debug.json", FILE_SIZE_LIMIT, &bundle->debug_json, error);
    return (read && check_parts(arena, bundle, error)) ||
           FAIL(error, STATUS_PROJECT, "cannot use the bundle %s: %s", path, error->message);
}

// `dsc build -o` gives a bundle any name, so a file that is no source is judged by how it starts.
bool bundle_is_at(Arena *arena, const char *path) {
    static const char zip_mark[] = "PK\3\4";
    Buffer start = {.arena = arena};
    if (!path || path_has_extension(path, ".dsj") || path_has_extension(path, ".dsi"))
        return false;
    return path_has_extension(path, ".dsz") ||
           (os_file_info(path).kind == FILE_PLAIN &&
            !os_file_read(path, strlen(zip_mark), &start).cause &&
            bytes_start_with(buffer_bytes(&start), zip_mark));
}
