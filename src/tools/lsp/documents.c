// Open files, and the projects that they belong to.
#include "tools/lsp/server.h"

const char *path_of_uri(Arena *arena, const char *uri) {
    const char *const path = path_from_uri(arena, uri, system_has_drives(arena));
    const char *const real = path ? os_real_path(arena, path) : NULL;
    return real ? real : path;
}

const char *document_uri(const Query *query) {
    return json_text(json_member(query->params, "textDocument"), "uri", "");
}

Document *document_named(const LanguageServer *server, const char *uri) {
    EACH (Document, document, server->documents)
        if (strcmp(document->uri, uri) == 0)
            return document;
    return NULL;
}

Document *document_at(const LanguageServer *server, Arena *arena, const char *path) {
    const char *const real = os_real_path(arena, path);
    EACH (Document, document, server->documents)
        if (strcmp(document->path, real ? real : path) == 0)
            return document;
    return NULL;
}

bool document_is_source(const Document *document) {
    return path_has_extension(document->path, ".dsi");
}

Document *document_set(LanguageServer *server, const char *uri, const char *path,
                       const char *text) {
    static const char mark[] = "\xEF\xBB\xBF";
    Document *const old = document_named(server, uri);
    Document made = {.arena = arena_like(server->arena),
                     .needs_check = true,
                     .needs_full_check = !old || old->needs_full_check,
                     .has_mark = bytes_start_with(bytes_of(text), mark)};
    made.uri = arena_copy(&made.arena, uri, strlen(uri));
    made.path = arena_copy(&made.arena, path, strlen(path));
    made.text = bytes_of(made.has_mark ? arena_format(&made.arena, " %s", text + strlen(mark))
                                       : arena_copy(&made.arena, text, strlen(text)));
    if (old)
        document_close(server, old);
    PUSH(server->arena, server->documents, made);
    return &server->documents.items[server->documents.count - 1];
}

void document_close(LanguageServer *server, Document *document) {
    arena_free(&document->arena);
    *document = server->documents.items[--server->documents.count];
}

// A file that is a link may lie far from the project that lists it. Without one it stands alone.
static const char *project_of(Arena *arena, const Document *document) {
    const char *const spelled = path_from_uri(arena, document->uri, system_has_drives(arena));
    const char *found = project_holding(arena, document->path);
    if (!found && spelled && strcmp(spelled, document->path) != 0)
        found = project_holding(arena, spelled);
    return found ? found : arena_copy(arena, document->path, strlen(document->path));
}

const Source *source_at(const Compilation *compilation, const char *path) {
    EACH (Source *const, source, compilation->diagnostics.sources.all)
        if (file_is_same(compilation->diagnostics.arena, (*source)->path, path))
            return *source;
    return NULL;
}

const Compilation *document_compile(const LanguageServer *server, Arena *arena,
                                    const Document *document, Goal goal) {
    CompileOptions options = {.goal = goal, .includes_tests = true};
    EACH (const Document, open, server->documents)
        PUSH(arena, options.overlays, (Overlay){open->path, open->text});
    Compilation *const compilation = NEW(arena, Compilation);
    compile_project(arena, project_of(arena, document), &options, compilation);
    return compilation;
}
