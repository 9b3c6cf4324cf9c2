// Recognises the files that hold passwords, however they were named or saved: copies of sources,
// backups of settings, and archives of either.
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "webpack/packer.h"

enum { LONGEST_UNPACKED = 256 * 1024, ZIP_NAME_SIZE_AT = 26, ZIP_NAME_AT = 30 };

// Editors and people add to a copy's name, as in `main.dsi.bak` and `main.dsi~`.
bool is_project_name(const char *name) {
    static const char *const marks[] = {".dsi", ".dsj", ".dsz", "dsc.json"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        for (const char *at = name; (at = find_any_case(at, marks[i])); at++)
            if (!is_letter(at[strlen(marks[i])]))
                return true;
    return false;
}

static bool has_key(const Scan *text, const char *quoted) {
    for (size_t at = 0;
         (at = find_word(text, (Range){at, text->text.size}, quoted)) < text->text.size; at++)
        if (scan_matches(text, skip_spaces(text, at + strlen(quoted)), ":"))
            return true;
    return false;
}

static bool has_dscript_line(const Scan *text) {
    for (size_t at = skip_spaces(text, 0); at < text->text.size;
         at = skip_spaces(text, find_any(text, at, "\r\n"))) {
        const Range word = {at, find_any(text, at, " \t\r\n;")};
        if (is_any_word(text, word, "endthread endfunction html.password"))
            return true;
    }
    return false;
}

static bool is_copy_of_source(const Packer *packer, Bytes text) {
    const Bytes plain = text_with_plain_line_ends(packer->arena, text);
    EACH (Source *const, source, packer->diagnostics->sources.all)
        if (plain.size && path_has_extension((*source)->path, ".dsi") &&
            bytes_equal((*source)->text, plain))
            return true;
    return false;
}

// The start of what a gzip file holds, or nothing.
static Bytes gunzip(Arena *arena, Bytes packed) {
    uint8_t *const out = NEW_ARRAY(arena, uint8_t, LONGEST_UNPACKED);
    size_t size = LONGEST_UNPACKED;
    os_inflate(WRAPPING_GZIP, packed, out, &size);
    return (Bytes){out, size};
}

// Word, Excel, PowerPoint and OpenDocument files are archives, with settings of their own.
static bool is_part_of_document(const char *name) {
    const Bytes path = bytes_of(name);
    return bytes_start_with(path, "word/") || bytes_start_with(path, "xl/") ||
           bytes_start_with(path, "ppt/") || strcmp(name, "settings.xml") == 0;
}

static bool zip_holds_project(Arena *arena, Bytes zip) {
    for (; zip.size > ZIP_NAME_AT; zip = bytes_after(zip, 1)) {
        if (zip.data[0] != 'P' || !bytes_start_with(zip, "PK\3\4"))
            continue;
        const size_t size = MIN(get16(zip.data + ZIP_NAME_SIZE_AT), zip.size - ZIP_NAME_AT);
        const char *const name =
            arena_copy(arena, zip.data + ZIP_NAME_AT, MIN(size, WEB_PATH_LIMIT));
        if (is_project_name(name) || path_has_extension(name, ".dsb") ||
            (find_any_case(name, "settings") && !is_part_of_document(name)))
            return true;
    }
    return false;
}

const char *private_contents(const Packer *packer, const char *name, Bytes contents) {
    if (bytes_start_with(contents, "PK\3\4") && zip_holds_project(packer->arena, contents))
        return "an archive of a project or its settings, which may include passwords";
    if (bytes_start_with(contents, "\x1F\x8B"))
        contents = gunzip(packer->arena, contents);
    const Encoding encoding = encoding_detect(contents);
    Scan text = {.text = contents};
    if (encoding.charset != ENCODING_WINDOWS_1252 &&
        !encoding_decode(packer->arena, encoding, contents, &text.text))
        text.text = contents;
    if (has_key(&text, "\"$format\"") && has_key(&text, "\"$project\""))
        return "a board's settings, which include its passwords";
    // A page may quote some dScript in its help.
    const Syntax syntax = file_type(name)->syntax;
    const bool may_quote = syntax == SYNTAX_HTML || syntax == SYNTAX_SCRIPT;
    if (is_copy_of_source(packer, text.text) || (!may_quote && has_dscript_line(&text)))
        return "dScript source, which may include passwords";
    return NULL;
}
