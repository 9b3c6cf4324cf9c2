#include "dsc/bundle.h"

#include "dsc/json.h"
#include "dsc/parts.h"
#include "dsc/web_image.h"
#include <zip.h>

enum {
    BUNDLE_FORMAT = 1,
    FIRST_DOS_DATE = 0x21,
    MANIFEST_LIMIT = 64 * 1024,
    READABLE_FILE = 0100644
};

static bool add_entry(zip_t *archive, const char *name, Bytes contents) {
    zip_source_t *const source = zip_source_buffer(archive, contents.data, contents.size, 0);
    const zip_int64_t added = source ? zip_file_add(archive, name, source, 0) : -1;
    if (added < 0) {
        zip_source_free(source);
        return false;
    }
    const zip_uint64_t index = (zip_uint64_t)added;
    return zip_set_file_compression(archive, index, ZIP_CM_STORE, 0) == 0 &&
           zip_file_set_dostime(archive, index, 0, FIRST_DOS_DATE, 0) == 0 &&
           zip_file_set_external_attributes(archive, index, 0, ZIP_OPSYS_UNIX,
                                            (zip_uint32_t)READABLE_FILE << 16) == 0;
}

static Bytes manifest_of(Arena *arena, const Bundle *bundle) {
    Buffer manifest = {.arena = arena};
    buffer_format(&manifest, "{\"format\":%d,\"board\":\"%s\",\"name\":", BUNDLE_FORMAT,
                  bundle->board->name);
    buffer_add_json(&manifest, bytes_of(bundle->name));
    buffer_add_text(&manifest, "}\n");
    return buffer_bytes(&manifest);
}

static bool write_archive(zip_source_t *memory, const Bundle *bundle, Bytes manifest) {
    zip_t *const archive = zip_open_from_source(memory, ZIP_TRUNCATE, NULL);
    if (!archive)
        return false;
    zip_source_keep(memory);
    const bool written = add_entry(archive, "manifest.json", manifest) &&
                         add_entry(archive, "program.dsb", bundle->program) &&
                         add_entry(archive, "web.img", bundle->web) &&
                         add_entry(archive, "debug.json", bundle->debug_json) &&
                         zip_close(archive) == 0;
    if (!written)
        zip_discard(archive);
    return written;
}

static bool read_back(zip_source_t *memory, Buffer *zip) {
    zip_stat_t status;
    if (zip_source_stat(memory, &status) != 0 || zip_source_open(memory) != 0)
        return false;
    const bool whole = zip_source_read(memory, buffer_extend(zip, status.size), status.size) ==
                       (zip_int64_t)status.size;
    return zip_source_close(memory) == 0 && whole;
}

// Entries are stored, since deflated bytes would differ between versions of zlib.
bool bundle_pack(Arena *arena, const Bundle *bundle, Bytes *zip, Error *error) {
    const Bytes manifest = manifest_of(arena, bundle);
    Buffer packed = {.arena = arena};
    zip_source_t *const memory = zip_source_buffer_create(NULL, 0, 0, NULL);
    const bool made =
        memory && write_archive(memory, bundle, manifest) && read_back(memory, &packed);
    zip_source_free(memory);
    *zip = buffer_bytes(&packed);
    return made || FAIL(error, STATUS_PROJECT, "there is not enough memory to pack the bundle");
}

static bool read_entry(Arena *arena, zip_t *archive, const char *name, size_t limit,
                       Bytes *contents, Error *error) {
    zip_stat_t status;
    if (zip_stat(archive, name, 0, &status) != 0)
        return FAIL(error, STATUS_PROJECT, "it holds no %s", name);
    if (status.size > limit)
        return FAIL(error, STATUS_PROJECT, "its %s is larger than the limit of %zu bytes", name,
                    limit);
    uint8_t *const data = NEW_ARRAY(arena, uint8_t, status.size + 1);
    zip_file_t *const file = zip_fopen(archive, name, 0);
    // Asking for one byte more reaches the end, which is where libzip checks the CRC.
    const bool whole = file && zip_fread(file, data, status.size + 1) == (zip_int64_t)status.size &&
                       zip_fread(file, data + status.size, 1) == 0;
    if (file && zip_fclose(file) != 0)
        return FAIL(error, STATUS_PROJECT, "its %s is damaged", name);
    *contents = (Bytes){data, status.size};
    return whole || FAIL(error, STATUS_PROJECT, "its %s is damaged", name);
}

static bool read_manifest(Arena *arena, zip_t *archive, Bundle *bundle, Error *error) {
    Bytes text;
    const cJSON *const manifest =
        read_entry(arena, archive, "manifest.json", MANIFEST_LIMIT, &text, error)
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
    zip_source_t *const memory = zip_source_buffer_create(zip.data, zip.size, 0, NULL);
    zip_t *const archive = memory ? zip_open_from_source(memory, ZIP_RDONLY, NULL) : NULL;
    if (!archive) {
        zip_source_free(memory);
        return FAIL(error, STATUS_PROJECT,
                    "cannot use the bundle %s: it is not a zip file, or is cut short", path);
    }
    const bool read =
        read_manifest(arena, archive, bundle, error) &&
        read_entry(arena, archive, "program.dsb", PROGRAM_LIMIT, &bundle->program, error) &&
        read_entry(arena, archive, "web.img", WEB_LIMIT, &bundle->web, error) &&
        read_entry(arena, archive, "debug.json", FILE_SIZE_LIMIT, &bundle->debug_json, error);
    zip_discard(archive);
    return (read && check_parts(arena, bundle, error)) ||
           FAIL(error, STATUS_PROJECT, "cannot use the bundle %s: %s", path, error->message);
}
