#include "dsc/compiler.h"

#include "dsc/encoding.h"
#include "dsc/review.h"
#include "dsc/webpack.h"
#include "project/tests.h"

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

static bool read_source(Arena *arena, const CompileOptions *options, const char *path, Bytes *text,
                        Error *error) {
    const char *const real = options->overlays.count ? path_resolve(arena, path) : NULL;
    EACH (const Overlay, overlay, options->overlays)
        if (strcmp(overlay->path, real ? real : path) == 0)
            return text_from_saved(arena, path, overlay->text, text, error);
    return text_read(arena, path, text, error);
}

static bool parse_file(Compilation *compilation, const CompileOptions *options, Lexer *lexer,
                       const char *path) {
    Diagnostics *const diagnostics = &compilation->diagnostics;
    const char *const folder = compilation->project.folder;
    Error error;
    Bytes text;
    if (!read_source(diagnostics->arena, options, path, &text, &error)) {
        project_report(diagnostics, path, error.message);
        return false;
    }

    const char *const name = path + strlen(path_join(diagnostics->arena, folder, ""));
    const Source *const source = sources_add(&diagnostics->sources, path, name, text);
    if (!compilation->model.start.start)
        compilation->model.start = (Span){source->base, source->base};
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

// Returns false if a file could not be read, when checking would report only what it declares.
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
    if (!diagnostics->errors)
        review_program(&compilation->model, diagnostics);
    if (diagnostics->errors || options->goal == GOAL_MEANING)
        return;
    if (options->goal == GOAL_BUILD)
        codegen(&compilation->model, diagnostics, !options->is_unoptimised,
                &compilation->generated);
    else
        codegen_check(&compilation->model, diagnostics, !options->is_unoptimised);
    compilation->generated.debug.project = compilation->project.name;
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

bool compile_project(Arena *arena, const char *path, const CompileOptions *options,
                     Compilation *compilation) {
    *compilation = (Compilation){
        .diagnostics = diagnostics_new(arena), .names.arena = arena, .literals.arena = arena};
    compilation->diagnostics.warnings = options->warnings;
    if (project_read(path, &compilation->diagnostics, &compilation->project))
        run_stages(compilation, options);
    drop_test_thread_warnings(&compilation->diagnostics);
    diagnostics_finish(&compilation->diagnostics);
    return compilation->diagnostics.errors == 0;
}
