// Looks for missing names in the .dsi files that lie in a project's folder but are not listed.
#include "project/unlisted.h"

#include "dsc/os/encoding.h"
#include "dsc/sema/libraries.h"

static bool is_about_missing_name(const Diagnostic *entry) {
    return entry->kind == DIAG_UNDECLARED || entry->kind == DIAG_MAIN;
}

static Bytes missing_name(const Diagnostics *diagnostics, const Diagnostic *entry) {
    const Source *const source = sources_find(&diagnostics->sources, entry->span.start);
    return entry->kind == DIAG_MAIN
               ? bytes_of("main")
               : (Bytes){source->text.data + (entry->span.start - source->base),
                         entry->span.end - entry->span.start};
}

static const char *quoted_for_shell(Arena *arena, const char *path) {
    return strchr(path, ' ') ? arena_format(arena, "\"%s\"", path) : path;
}

// The command that lists `path` in `dsj`, when it is typed in the current folder.
static const char *command_to_list(Arena *arena, const char *dsj, const char *path) {
    const char *const usual = project_locate(arena, NULL, &(Error){0});
    const char *const command = arena_format(arena, "dsc add %s", quoted_for_shell(arena, path));
    return usual && file_is_same(arena, usual, dsj)
               ? command
               : arena_format(arena, "%s --project %s", command, quoted_for_shell(arena, dsj));
}

// A copy of a library is left out, since its names have help of their own.
static void look_in_file(Compilation *compilation, const char *path) {
    Diagnostics *const diagnostics = &compilation->diagnostics;
    Arena *const arena = diagnostics->arena;
    SavedText file = {.path = path, .declared = compilation->project.code_page, .is_source = true};
    Bytes text;
    if (strings_contain(&compilation->project.files, path) ||
        !file_read(arena, path, &file.saved, &(Error){0}) ||
        !text_decode_plainly(arena, &file, &text, &(Error){0}) || library_copied_in(path, text))
        return;
    const Outline outline = outline_of(arena, text);
    EACH (Diagnostic, entry, diagnostics->all) {
        const Name *const name = is_about_missing_name(entry)
                                     ? names_find(&outline.words, missing_name(diagnostics, entry))
                                     : NULL;
        const Name *const own = name ? names_find(&compilation->names, name_bytes(name)) : NULL;
        const bool is_declared = own && own->global && own->global->kind != SYMBOL_BROKEN;
        if (!name || is_declared || !outline_find(&outline, name))
            continue;
        entry->replacement = NULL;
        entry->help =
            arena_format(arena, "`%s` is declared in %s, which %s does not compile; `%s` lists it",
                         name->text, path, path_name(compilation->project.path),
                         command_to_list(arena, compilation->project.path, path));
    }
}

static void look_in_folder(Compilation *compilation, const char *folder, bool goes_down) {
    Arena *const arena = compilation->diagnostics.arena;
    Strings names = {0};
    folder_list(arena, folder, &names, &(Error){0});
    EACH (const char *const, name, names) {
        const char *const path = path_join(arena, folder, *name);
        if (path_has_extension(path, ".dsi"))
            look_in_file(compilation, path);
        else if (goes_down && compare_any_case(*name, "tests") != 0 && folder_exists(path))
            look_in_folder(compilation, path, false);
    }
}

static void explain_lone_file(const Project *project, Arena *arena, Diagnostic *first) {
    const char *const dsj = project_near(arena, project->path);
    if (dsj && !first->help)
        first->help =
            arena_format(arena, "%s does not compile this file, so it is read alone; `%s` lists it",
                         dsj, command_to_list(arena, dsj, project->path));
}

void explain_unlisted_files(Compilation *compilation) {
    EACH (Diagnostic, entry, compilation->diagnostics.all) {
        if (!is_about_missing_name(entry))
            continue;
        if (compilation->project.source)
            look_in_folder(compilation, compilation->project.folder, true);
        else
            explain_lone_file(&compilation->project, compilation->diagnostics.arena, entry);
        return;
    }
}
