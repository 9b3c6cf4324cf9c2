// Diagnostics, and the edits that mend them.
#include "dsc/base/rpc.h"
#include "tools/lsp/server.h"

// A file that stands alone may be a library, which has no `main`.
static bool is_shown_in(const Compilation *compilation, const Diagnostic *entry,
                        const Source *source) {
    return sources_find(&compilation->diagnostics.sources, entry->span.start) == source &&
           (entry->kind != DIAG_MAIN || compilation->project.source);
}

static void add_diagnostic(Buffer *out, const Sources *sources, const Diagnostic *entry) {
    buffer_add_separator(out);
    buffer_format(out, "{\"severity\":%d,\"source\":\"dsc\",\"code\":\"%s\",",
                  entry->severity == SEVERITY_ERROR ? 1 : 2, diagnostic_table[entry->kind].code);
    add_range(out, sources, entry->span);
    buffer_add_member(out, "message", diagnostic_with_help(out->arena, entry));
    buffer_add_byte(out, '}');
}

static void send_list(LanguageServer *server, Arena *arena, const char *path, const char *list) {
    Buffer message = {.arena = arena};
    buffer_add_text(
        &message,
        "{\"jsonrpc\":\"2.0\",\"method\":\"textDocument/publishDiagnostics\",\"params\":{");
    buffer_add_member(&message, "uri", uri_of(server, arena, path));
    buffer_format(&message, ",\"diagnostics\":%s}}", list);
    rpc_add(server->out, buffer_bytes(&message));
}

void withdraw_diagnostics(LanguageServer *server, Arena *arena, const char *path) {
    send_list(server, arena, path, "[]");
}

// Returns whether the file has any.
static bool publish_source(LanguageServer *server, Arena *arena, const Compilation *compilation,
                           const Source *source) {
    Buffer list = {.arena = arena};
    buffer_add_byte(&list, '[');
    EACH (const Diagnostic, entry, compilation->diagnostics.all)
        if (is_shown_in(compilation, entry, source))
            add_diagnostic(&list, &compilation->diagnostics.sources, entry);
    buffer_add_byte(&list, ']');
    if (list.size > strlen("[]") || path_has_extension(source->path, ".dsi"))
        send_list(server, arena, source->path, buffer_text(&list));
    return list.size > strlen("[]");
}

// The website is checked on opening and saving. Between those, its diagnostics are kept.
void publish_diagnostics(LanguageServer *server, const Document *document) {
    const bool is_full = document->needs_full_check;
    Arena scratch = arena_like(server->arena);
    const Compilation *const compilation =
        document_compile(server, &scratch, document, is_full ? GOAL_CHECK : GOAL_MEANING);
    Arena arena = arena_like(server->arena);
    Strings reported = {0};
    EACH (Source *const, source, compilation->diagnostics.sources.all) {
        const char *const path = (*source)->path;
        if (publish_source(server, &scratch, compilation, *source) &&
            !path_has_extension(path, ".dsi"))
            PUSH(&arena, reported, arena_copy(&arena, path, strlen(path)));
    }
    EACH (const char *const, path, server->reported) {
        if (strings_contain(&reported, *path))
            continue;
        const Bytes name = bytes_of(*path);
        if (is_full && bytes_start_with(name, compilation->project.folder))
            withdraw_diagnostics(server, &scratch, *path);
        else
            PUSH(&arena, reported, arena_copy(&arena, name.data, name.size));
    }
    arena_free(&scratch);
    arena_free(&server->reported_arena);
    server->reported_arena = arena;
    server->reported = reported;
}

static void begin_fix(Query *query, const Diagnostic *entry, const char *title) {
    Buffer *const out = &query->result;
    buffer_add_separator(out);
    buffer_add_text(out, "{\"kind\":\"quickfix\",\"diagnostics\":[");
    add_diagnostic(out, &query->compilation->diagnostics.sources, entry);
    buffer_add_byte(out, ']');
    buffer_add_member(out, "title", title);
}

static void add_library_fix(Query *query, const Diagnostic *entry, const Asset *library) {
    const char *const title =
        arena_format(query->arena, "Add the library %s", path_stem(query->arena, library->name));
    begin_fix(query, entry, title);
    add_library_command(query, title, library);
    buffer_add_byte(&query->result, '}');
}

static void add_fix(Query *query, const Diagnostic *entry, const char *title, Span span,
                    const char *text) {
    const Sources *const sources = &query->compilation->diagnostics.sources;
    Buffer *const out = &query->result;
    begin_fix(query, entry, title);
    buffer_add_text(out, ",\"edit\":{\"changes\":{");
    buffer_add_json(out, bytes_of(query->document->uri));
    buffer_add_text(out, ":[{");
    add_range(out, sources, span);
    buffer_add_member(out, "newText", text);
    buffer_add_text(out, "}]}}}");
}

static void add_fixes(Query *query, const Diagnostic *entry) {
    const Location at = sources_locate(&query->compilation->diagnostics.sources, entry->span.start);
    const uint32_t line_end = entry->span.start + (uint32_t)(at.line_text.size - at.offset_in_line);
    const char *const code = diagnostic_table[entry->kind].code;
    const Asset *const library = library_to_add(query, entry);
    if (library)
        add_library_fix(query, entry, library);
    if (entry->replacement)
        add_fix(query, entry,
                *entry->replacement
                    ? arena_format(query->arena, "Change to `%s`", entry->replacement)
                    : "Remove it",
                entry->span, entry->replacement);
    if (entry->severity == SEVERITY_WARNING)
        add_fix(query, entry, arena_format(query->arena, "Allow %s here", code),
                (Span){line_end, line_end}, arena_format(query->arena, " ; dsc: allow %s", code));
}

// Editors ask at every move of the cursor, so a doubtful text gets no fixes rather than an error.
bool offer_fixes(Query *query) {
    const Diagnostics *const diagnostics = &query->compilation->diagnostics;
    const Json *const range = json_member(query->params, "range");
    const uint32_t start =
        offset_from_position(&diagnostics->sources, query->source, json_member(range, "start"));
    const uint32_t end =
        offset_from_position(&diagnostics->sources, query->source, json_member(range, "end"));
    const bool is_editable = check_editable(query, query->source);
    buffer_add_byte(&query->result, '[');
    EACH (const Diagnostic, entry, diagnostics->all)
        if (is_editable && entry->span.start <= end && entry->span.end >= start)
            add_fixes(query, entry);
    buffer_add_byte(&query->result, ']');
    return true;
}
