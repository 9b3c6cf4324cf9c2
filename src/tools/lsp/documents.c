// Open files, and the projects that they belong to.
#include "dsc/characters.h"
#include "lsp/server.h"

enum { FOLDERS_SEARCHED = 4 };

const char *path_of_uri(Arena *arena, const char *uri) {
    Buffer path = {.arena = arena};
    if (!bytes_start_with(bytes_of(uri), "file://"))
        return NULL;
    Bytes rest = bytes_of(uri + strlen("file://"));
    for (rest = bytes_after(rest, bytes_find(rest, '/')); rest.size;)
        buffer_add_byte(&path, take_decoded(&rest));
    const char *const real = path_resolve(arena, buffer_text(&path));
    return real ? real : buffer_text(&path);
}

Document *document_at(const LanguageServer *server, const char *path) {
    EACH (Document, document, server->documents)
        if (path && strcmp(document->path, path) == 0)
            return document;
    return NULL;
}

void document_set(LanguageServer *server, const char *uri, const char *path, const char *text) {
    Document *const old = document_at(server, path);
    Document made = {.arena = arena_like(server->arena),
                     .needs_check = true,
                     .needs_full_check = !old || old->needs_full_check};
    made.uri = arena_copy(&made.arena, uri, strlen(uri));
    made.path = arena_copy(&made.arena, path, strlen(path));
    made.text = bytes_of(arena_copy(&made.arena, text, strlen(text)));
    if (old)
        document_close(server, old);
    PUSH(server->arena, server->documents, made);
    server->compiled = NULL;
}

void document_close(LanguageServer *server, Document *document) {
    arena_free(&document->arena);
    *document = server->documents.items[--server->documents.count];
    server->compiled = NULL;
}

static bool is_same_file(Arena *arena, const char *path, const char *real) {
    const char *const resolved = path_resolve(arena, path);
    return strcmp(resolved ? resolved : path, real) == 0;
}

static bool project_holds(Arena *arena, const char *project_path, const char *path) {
    Diagnostics ignored = diagnostics_new(arena);
    Project project;
    project_read(project_path, &ignored, &project);
    const Strings tests = project_test_files(arena, &project);
    EACH (const char *const, test, tests)
        PUSH(arena, project.files, *test);
    EACH (const char *const, file, project.files)
        if (is_same_file(arena, *file, path))
            return true;
    return false;
}

// It is the nearest .dsj that lists the file. Without one the file stands alone.
static const char *project_of(Arena *arena, const char *path) {
    const char *folder = path_folder(arena, path);
    for (size_t level = 0; level < FOLDERS_SEARCHED; level++, folder = path_folder(arena, folder)) {
        Strings names = {0};
        Error unreadable;
        folder_list(arena, folder, &names, &unreadable);
        EACH (const char *const, name, names)
            if (path_has_extension(*name, ".dsj") &&
                project_holds(arena, path_join(arena, folder, *name), path))
                return path_join(arena, folder, *name);
    }
    return arena_copy(arena, path, strlen(path));
}

const Source *source_at(const Compilation *compilation, const char *path) {
    EACH (Source *const, source, compilation->diagnostics.sources.all)
        if (is_same_file(compilation->diagnostics.arena, (*source)->path, path))
            return *source;
    return NULL;
}

const Compilation *document_compile(LanguageServer *server, const Document *document, Goal goal) {
    Arena *const arena = &server->compiled_arena;
    if (server->compiled && goal == GOAL_MEANING && source_at(server->compiled, document->path))
        return server->compiled;
    arena_free(arena);
    CompileOptions options = {.goal = goal, .includes_tests = true};
    EACH (const Document, open, server->documents)
        PUSH(arena, options.overlays, (Overlay){open->path, open->text});
    server->compiled = NEW(arena, Compilation);
    compile_project(arena, project_of(arena, document->path), &options, server->compiled);
    return server->compiled;
}
