// Gathers the files of a site: the folder's own, and the built-in ones.
#include "dsc/base/assets.h"
#include "dsc/characters.h"
#include "dsc/log.h"
#include "dsc/os/encoding.h"
#include "dsc/parts.h"
#include "webpack/packer.h"
#include <stdlib.h>

enum { LARGEST_SHOWN = 5 };

Span site_span(const Project *project, const Model *model) {
    if (project->source)
        return project_span(project->source, "\"web\"");
    return project->settings ? project_span(project->settings, "\"expose\"") : model->start;
}

// Converts UTF-16 and UTF-32 to UTF-8. Text in any other encoding keeps its bytes.
static bool prepare_text(Arena *arena, SiteFile *file) {
    const Encoding encoding = encoding_detect(file->text);
    file->is_utf8 = encoding.charset != ENCODING_WINDOWS_1252;
    return !file->is_utf8 || encoding.charset == ENCODING_UTF8 ||
           encoding_decode(arena, encoding, file->text, &file->text);
}

// A file that names no encoding is read in that of the page which loads it. All pages are taken to
// have the first encoding that one of them names.
static void scan_files(const Packer *packer) {
    DoubleBytes usual = DOUBLE_BYTES_UNKNOWN;
    EACH (const SiteFile, file, packer->files)
        if (file->type->syntax == SYNTAX_HTML && !usual)
            usual = declared_double_bytes(file->text);
    EACH (SiteFile, file, packer->files) {
        Bytes text = file->text;
        if (file->type->syntax == SYNTAX_BINARY)
            continue;
        if (!file->is_utf8) {
            const DoubleBytes own = declared_double_bytes(text);
            text = hide_second_bytes(packer->arena, text, own ? own : usual);
        }
        file->scan = scan_file(packer->arena, file->type->syntax, text);
        file->mentions = find_mentions(&file->scan, file->type->syntax);
    }
}

static void add_file(Packer *packer, const char *name, const char *path, Bytes contents) {
    char *const lowered = arena_copy(packer->arena, name, strlen(name));
    for (char *c = lowered; *c; c++)
        *c = (char)to_lower((uint8_t)*c);
    SiteFile file = {.name = lowered,
                     .path = path,
                     .type = file_type(name),
                     .text = contents,
                     .needs_usb = is_config_path(name)};
    file.plain.arena = file.holes.arena = file.values.arena = packer->arena;
    if (file.type->syntax != SYNTAX_BINARY && !prepare_text(packer->arena, &file))
        project_report(
            packer->diagnostics, path,
            "this file starts like UTF-16 but is not valid in that encoding; save it as UTF-8");
    PUSH(packer->arena, packer->files, file);
}

typedef struct {
    const char *name;
    long long size;
} SizedFile;

static int compare_sizes(const void *a, const void *b) {
    const long long difference = ((const SizedFile *)b)->size - ((const SizedFile *)a)->size;
    return (difference > 0) - (difference < 0);
}

static uint64_t size_on_disk(const Packer *packer, const char *name) {
    return os_file_info(path_join(packer->arena, packer->project->web_folder, name)).size;
}

void report_oversized_site(const Packer *packer, const Strings *names, unsigned long long total) {
    SizedFile *const files = NEW_ARRAY(packer->arena, SizedFile, names->count);
    for (size_t i = 0; i < names->count; i++)
        files[i] = (SizedFile){names->items[i], (long long)size_on_disk(packer, names->items[i])};
    qsort(files, names->count, sizeof *files, compare_sizes);
    Buffer largest = {.arena = packer->arena};
    for (size_t i = 0; i < MIN(names->count, LARGEST_SHOWN); i++)
        buffer_format(&largest, "%s%s (%lld bytes)", i ? ", " : "", files[i].name, files[i].size);
    diagnose(
        packer->diagnostics, DIAG_LIMIT, site_span(packer->project, packer->model),
        "the website takes %llu bytes, and the board holds %d (2 MiB); its largest files are %s",
        total, WEB_LIMIT, buffer_text(&largest));
}

// Sizes are added up before anything is read, so that a wrong folder costs no memory.
static bool fits_limits(const Packer *packer) {
    unsigned long long total = 0;
    EACH (const char *const, name, packer->names)
        total += size_on_disk(packer, *name);
    if (packer->names.count > WEB_FILE_LIMIT)
        diagnose(packer->diagnostics, DIAG_LIMIT, site_span(packer->project, packer->model),
                 "a website has at most %d files", WEB_FILE_LIMIT);
    else if (total > 2ULL * WEB_LIMIT)
        report_oversized_site(packer, &packer->names, total);
    return packer->diagnostics->errors == 0;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const SiteFile *)a)->name, ((const SiteFile *)b)->name);
}

SiteFile *find_site_file(const Packer *packer, const char *name) {
    const SiteFile key = {.name = name};
    return bsearch(&key, packer->files.items, packer->files.count, sizeof key, compare_names);
}

// A site may bring its own pages for setting up and logging out. The built-in script and sign-in
// page are always added, so a file with the name of either is reported as a clash.
static void add_built_in_files(Packer *packer) {
    for (const Asset *asset = web_assets; asset->name; asset++) {
        const char *const name = arena_format(packer->arena, "_%s", asset->name);
        bool is_replaced = false;
        EACH (const char *const, own, packer->names)
            is_replaced |= compare_any_case(*own, name) == 0;
        if (!is_replaced || strcmp(name, WEB_SCRIPT_NAME) == 0 ||
            strcmp(name, WEB_DENIED_NAME) == 0)
            add_file(packer, name, NULL, (Bytes){asset->data, asset->size});
    }
    if (packer->model->uses_log)
        add_file(packer, LOG_FILE_NAME, NULL, bytes_of(""));
}

static void report_clashes(const Packer *packer) {
    for (size_t i = 1; i < packer->files.count; i++) {
        const SiteFile *const pair = &packer->files.items[i - 1];
        if (compare_names(&pair[0], &pair[1]) != 0)
            continue;
        diagnose(packer->diagnostics, DIAG_PROJECT, site_span(packer->project, packer->model),
                 "%s and %s would both be served as /%s",
                 pair[0].path ? pair[0].path : "a built-in file",
                 pair[1].path ? pair[1].path : "a built-in file", pair[0].name);
    }
}

// Beside the page or script itself, such a file is more likely a copy that is meant to be text.
static void report_added_txt(const Packer *packer) {
    EACH (const SiteFile, file, packer->files) {
        if (!path_has_extension(file->name, ".txt"))
            continue;
        const char *const meant =
            arena_copy(packer->arena, file->name, strlen(file->name) - strlen(".txt"));
        const Syntax syntax = file_type(meant)->syntax;
        if ((syntax == SYNTAX_HTML || syntax == SYNTAX_SCRIPT || syntax == SYNTAX_STYLE) &&
            !find_site_file(packer, meant))
            diagnose(packer->diagnostics, DIAG_WEB_FOLDER,
                     site_span(packer->project, packer->model),
                     "%s is served as plain text, and the website has no /%s", file->path, meant)
                ->help = added_txt_advice(packer->arena, file->path);
    }
}

void read_site_files(Packer *packer) {
    packer->names = web_list_files(packer->project, packer->diagnostics);
    if (!fits_limits(packer))
        return;
    bool has_folders = false;
    EACH (const char *const, name, packer->names) {
        const char *const path = path_join(packer->arena, packer->project->web_folder, *name);
        Bytes contents;
        Error error;
        const char *held = NULL;
        if (!file_read(packer->arena, path, &contents, &error))
            project_report(packer->diagnostics, path, error.message);
        else if ((held = private_contents(packer, *name, contents)))
            diagnose(packer->diagnostics, DIAG_WEB_FOLDER,
                     site_span(packer->project, packer->model), "%s is not packed: it holds %s",
                     path, held);
        else
            add_file(packer, *name, path, contents);
        if (strchr(*name, '/') && !has_folders)
            diagnose(packer->diagnostics, DIAG_PORTABILITY,
                     site_span(packer->project, packer->model),
                     "%s is in a sub-folder, which the vendor's IDE does not pack", path);
        has_folders |= strchr(*name, '/') != NULL;
    }
    add_built_in_files(packer);
    qsort(packer->files.items, packer->files.count, sizeof(SiteFile), compare_names);
    report_clashes(packer);
    report_added_txt(packer);
    scan_files(packer);
}

// Diagnostics count in text with plain line ends, while the page keeps its own.
Span span_in_file(const Packer *packer, SiteFile *file, size_t start, size_t size) {
    if (!file->source)
        file->source = sources_add(&packer->diagnostics->sources, file->path, file->name,
                                   text_with_plain_line_ends(packer->arena, file->text));
    if (start < file->counted_to)
        file->counted_to = file->line_ends_dropped = 0;
    for (; file->counted_to < start; file->counted_to++)
        file->line_ends_dropped +=
            bytes_start_with(bytes_after(file->text, file->counted_to), "\r\n");
    const uint32_t offset = (uint32_t)(start - file->line_ends_dropped);
    return (Span){file->source->base + offset,
                  file->source->base + (uint32_t)MIN(offset + size, file->source->text.size)};
}
