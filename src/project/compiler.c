// Reads a project's sources, and runs the stages of the compiler in order.
#include "dsc/project/compiler.h"

#include "dsc/os/encoding.h"
#include "dsc/warnings/warnings.h"
#include "dsc/webpack/webpack.h"
#include "project/dispensable.h"
#include "project/publications.h"
#include "project/tests.h"
#include "project/unlisted.h"

static const Board *chosen_board(const Project *project, const CompileOptions *options) {
    return options->board   ? options->board
           : project->board ? project->board
                            : board_named(DEFAULT_BOARD);
}

Strings compile_defines(Arena *arena, const Project *project, const CompileOptions *options) {
    Strings defines = {0};
    PUSH(arena, defines, "DSC");
    PUSH(arena, defines, chosen_board(project, options)->name);
    EACH (const char *const, name, options->defines)
        PUSH(arena, defines, *name);
    EACH (const char *const, name, project->defines)
        PUSH(arena, defines, *name);
    return defines;
}

// What an editor hands over as UTF-8 has been decoded already.
static bool read_source(Arena *arena, const CompileOptions *options, SavedText *file,
                        Error *error) {
    const char *const path = file->path;
    const char *const real = options->overlays.count ? os_real_path(arena, path) : NULL;
    EACH (const Overlay, overlay, options->overlays) {
        if (strcmp(overlay->path, real ? real : path) == 0) {
            file->saved = overlay->text;
            file->declared = is_utf8(overlay->text) ? CODE_PAGE_UTF8 : file->declared;
            return true;
        }
    }
    return file_read(arena, path, &file->saved, error);
}

static void report_guess(Diagnostics *diagnostics, const Source *source,
                         const DecodedText *decoded) {
    Bytes rest = source->text;
    for (unsigned line = 1; line < decoded->guess_line; line++)
        rest = bytes_after(rest, bytes_find(rest, '\n') + 1);
    const uint32_t start = source->base + (uint32_t)(source->text.size - rest.size);
    diagnose(diagnostics, DIAG_ENCODING, (Span){start, start + (uint32_t)bytes_find(rest, '\n')},
             "dsc guesses that this file is in %s, and the text on this line depends on that",
             decoded->guess)
        ->help = decoded->cure;
}

// What concerns the whole program is reported in its first file that is not a library.
static void note_source(Compilation *compilation, const Source *source) {
    Model *const model = &compilation->model;
    const Asset *const library = library_copied_in(source->path, source->text);
    if (!model->start.start || library_at(model, model->start))
        model->start = (Span){source->base, source->base};
    if (library && strings_contain(&compilation->project.files, source->path))
        PUSH(compilation->diagnostics.arena, model->libraries, (ListedLibrary){source, library});
}

static bool parse_file(Compilation *compilation, const CompileOptions *options, Lexer *lexer,
                       const char *path) {
    Diagnostics *const diagnostics = &compilation->diagnostics;
    const char *const folder = compilation->project.folder;
    Error error;
    SavedText file = {.path = path, .declared = compilation->project.code_page, .is_source = true};
    DecodedText decoded;
    if (!read_source(diagnostics->arena, options, &file, &error) ||
        !text_decode(diagnostics->arena, &file, &decoded, &error)) {
        project_report(diagnostics, path, error.message);
        return false;
    }

    const char *const name = path + strlen(path_join(diagnostics->arena, folder, ""));
    const Source *const source =
        sources_add(&diagnostics->sources, path, name,
                    text_with_plain_line_ends(diagnostics->arena, decoded.text));
    if (decoded.guess)
        report_guess(diagnostics, source, &decoded);
    note_source(compilation, source);
    lexer_start(lexer, source);
    return parse_source(lexer, &compilation->declarations);
}

// Only dsc ever reads a test, so nothing in one is a matter of portability.
static bool parse_tests(Compilation *compilation, const CompileOptions *options, Lexer *lexer) {
    Diagnostics *const diagnostics = &compilation->diagnostics;
    const Strings files = project_test_files(diagnostics->arena, &compilation->project);
    const size_t first = compilation->declarations.count;
    const size_t regions = diagnostics->dsc_only.count;
    const size_t sources = diagnostics->sources.all.count;
    bool all_read = true;
    EACH (const char *const, path, files)
        all_read &= parse_file(compilation, options, lexer, *path);
    if (!files.count)
        return true;
    diagnostics->dsc_only.count = regions;
    PUSH(diagnostics->arena, diagnostics->dsc_only,
         (Span){diagnostics->sources.all.items[sources]->base, UINT32_MAX});
    add_test_thread(compilation, lexer, first);
    return all_read;
}

// Returns false if a file could not be read. Checking on would only report its names as missing.
static bool parse_files(Compilation *compilation, const CompileOptions *options) {
    Arena *const arena = compilation->diagnostics.arena;
    const Strings defines = compile_defines(arena, &compilation->project, options);
    Lexer lexer = {.diagnostics = &compilation->diagnostics,
                   .names = &compilation->names,
                   .literals = &compilation->literals,
                   .defines = &defines};
    bool all_read = true;
    EACH (const char *const, path, compilation->project.files)
        all_read &= parse_file(compilation, options, &lexer, *path);
    return all_read && (!options->includes_tests || parse_tests(compilation, options, &lexer));
}

static void run_stages(Compilation *compilation, const CompileOptions *options) {
    Diagnostics *const diagnostics = &compilation->diagnostics;
    compilation->board_was_guessed = !options->board && !compilation->project.board;
    compilation->model = (Model){.board = chosen_board(&compilation->project, options),
                                 .names = &compilation->names};
    if (!parse_files(compilation, options) || diagnostics->errors > DIAGNOSTICS_ERROR_LIMIT)
        return;
    model_check(&compilation->model, &compilation->declarations, diagnostics);
    if (diagnostics->errors)
        return;
    review_program(&compilation->model, diagnostics);
    const Publications publications =
        publications_read(&compilation->project, &compilation->model, diagnostics);
    if (diagnostics->errors || options->goal == GOAL_MEANING)
        return;
    mark_dispensable(diagnostics->arena, &compilation->project, &compilation->model);
    if (options->goal == GOAL_BUILD)
        codegen(&compilation->model, diagnostics, !options->is_unoptimised,
                &compilation->generated);
    else
        codegen_check(&compilation->model, diagnostics, !options->is_unoptimised);
    compilation->generated.debug.project = compilation->project.name;
    compilation->generated.debug.publications = publications;
    if (!options->skips_website)
        compilation->web = webpack(&compilation->project, &compilation->model, diagnostics,
                                   options->goal == GOAL_BUILD);
}

const Source *compilation_source(const Compilation *compilation, const char *name) {
    EACH (Source *const, source, compilation->diagnostics.sources.all)
        if (strcmp((*source)->name, name) == 0)
            return *source;
    return NULL;
}

const char *board_override_note(Arena *arena, const Compilation *compilation) {
    const Board *const own = compilation->project.board;
    const Board *const used = compilation->model.board;
    return own && used && own != used
               ? arena_format(arena,
                              "the connected board is a %s, so the project is built for that, and "
                              "not for the %s that it names",
                              used->name, own->name)
               : NULL;
}

bool compile_project(Arena *arena, const char *path, const CompileOptions *options,
                     Compilation *compilation) {
    *compilation = (Compilation){
        .diagnostics = diagnostics_new(arena), .names.arena = arena, .literals.arena = arena};
    compilation->diagnostics.warnings = options->warnings;
    if (project_read(path, &compilation->diagnostics, &compilation->project))
        run_stages(compilation, options);
    explain_unlisted_files(compilation);
    drop_test_thread_warnings(&compilation->diagnostics);
    diagnostics_finish(&compilation->diagnostics);
    return compilation->diagnostics.errors == 0;
}
