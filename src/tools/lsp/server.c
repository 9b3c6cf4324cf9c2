// JSON-RPC: takes each message to its handler, and sends the answer.
#include "lsp/server.h"
#include "dsc/format.h"
#include "dsc/rpc.h"
#include "dsc/version.h"

enum { PARSE_ERROR = -32700, METHOD_NOT_FOUND = -32601, REQUEST_FAILED = -32803 };

LanguageServer *lsp_new(Arena *arena, Buffer *out) {
    LanguageServer *const server = NEW(arena, LanguageServer);
    *server = (LanguageServer){.arena = arena,
                               .out = out,
                               .compiled_arena = arena_like(arena),
                               .reported_arena = arena_like(arena)};
    return server;
}

void lsp_free(LanguageServer *server) {
    EACH (Document, document, server->documents)
        arena_free(&document->arena);
    arena_free(&server->compiled_arena);
    arena_free(&server->reported_arena);
}

bool lsp_was_shut_down(const LanguageServer *server) {
    return server->was_shut_down;
}

void lsp_rest(LanguageServer *server) {
    EACH (Document, document, server->documents) {
        if (document->needs_check)
            publish_diagnostics(server, document);
        document->needs_check = document->needs_full_check = false;
    }
}

static bool initialize(Query *query) {
    buffer_add_text(
        &query->result,
        "{\"serverInfo\":{\"name\":\"dsc\",\"version\":\"" DSC_VERSION
        "\"},\"capabilities\":{\"positionEncoding\":\"utf-16\","
        "\"textDocumentSync\":{\"openClose\":true,\"change\":1,\"save\":true},"
        "\"completionProvider\":{\"triggerCharacters\":[\".\"]},"
        "\"signatureHelpProvider\":{\"triggerCharacters\":[\"(\",\",\"]},\"hoverProvider\":true,"
        "\"definitionProvider\":true,\"referencesProvider\":true,"
        "\"renameProvider\":true,\"documentSymbolProvider\":true,\"workspaceSymbolProvider\":true,"
        "\"documentFormattingProvider\":true,\"codeActionProvider\":true}}");
    return true;
}

static bool shut_down(Query *query) {
    return query->server->was_shut_down = true;
}

// Text that does not parse is left as it is, with no complaint beyond the diagnostics.
static bool format_document(Query *query) {
    const Source *const source = query->source;
    const Strings defines =
        compile_defines(query->arena, &query->compilation->project, &(CompileOptions){0});
    Diagnostics diagnostics = diagnostics_new(query->arena);
    Bytes formatted;
    if (!format_source(&diagnostics, source->path, source->text, &defines, &formatted) ||
        bytes_equal(formatted, source->text))
        return true;
    buffer_add_text(&query->result, "[{");
    add_range(&query->result, &query->compilation->diagnostics.sources,
              (Span){source->base, source->base + (uint32_t)source->text.size});
    buffer_add_member(&query->result, "newText", (const char *)formatted.data);
    buffer_add_text(&query->result, "}]");
    return true;
}

static const char *document_uri(const Query *query) {
    return json_text(json_member(query->params, "textDocument"), "uri", "");
}

static bool find_source(Query *query) {
    query->document = document_at(query->server, path_of_uri(query->arena, document_uri(query)));
    query->compilation =
        query->document ? document_compile(query->server, query->document, GOAL_MEANING) : NULL;
    query->source =
        query->compilation ? source_at(query->compilation, query->document->path) : NULL;
    if (query->source)
        query->offset = offset_from_position(&query->compilation->diagnostics.sources,
                                             query->source, json_member(query->params, "position"));
    return query->source;
}

// Returns 0, or the protocol's number for the error.
static int run_request(Query *query, const char *method) {
    static const struct {
        const char *method;
        QueryHandler *run;
    } handlers[] = {
        {"initialize", initialize},
        {"shutdown", shut_down},
        {"workspace/symbol", list_workspace_symbols},
        {"textDocument/completion", complete},
        {"textDocument/hover", hover},
        {"textDocument/signatureHelp", signature_help},
        {"textDocument/definition", find_definition},
        {"textDocument/references", find_references},
        {"textDocument/rename", rename_symbol},
        {"textDocument/documentSymbol", list_symbols},
        {"textDocument/formatting", format_document},
        {"textDocument/codeAction", offer_fixes},
    };
    for (size_t i = 0; i < COUNT_OF(handlers); i++) {
        if (strcmp(handlers[i].method, method) != 0)
            continue;
        if (bytes_start_with(bytes_of(method), "textDocument/") && !find_source(query))
            return 0;
        return handlers[i].run(query) ? 0 : REQUEST_FAILED;
    }
    error_set(&query->error, STATUS_USAGE, "dsc does not support %s", method);
    return METHOD_NOT_FOUND;
}

static void respond(Query *query, const cJSON *request, int code) {
    const char *const text_id = json_text(request, "id", NULL);
    Buffer message = {.arena = query->arena};
    buffer_add_text(&message, "{\"jsonrpc\":\"2.0\"");
    if (cJSON_IsNumber(json_member(request, "id")))
        buffer_format(&message, ",\"id\":%lld", (long long)json_integer(request, "id", 0));
    else
        buffer_add_member(&message, "id", text_id);
    if (code)
        buffer_format(&message, ",\"error\":{\"code\":%d", code);
    if (code)
        buffer_add_member(&message, "message", query->error.message);
    else
        buffer_format(&message, ",\"result\":%s",
                      query->result.size ? buffer_text(&query->result) : "null");
    buffer_add_text(&message, code ? "}}" : "}");
    rpc_add(query->server->out, buffer_bytes(&message));
}

static void check_all_again(LanguageServer *server) {
    EACH (Document, document, server->documents)
        document->needs_check = document->needs_full_check = true;
}

static void take_notice(Query *query, const char *method) {
    LanguageServer *const server = query->server;
    const cJSON *const changes = json_member(query->params, "contentChanges");
    const cJSON *const holder = changes
                                    ? cJSON_GetArrayItem(changes, cJSON_GetArraySize(changes) - 1)
                                    : json_member(query->params, "textDocument");
    const char *const path = path_of_uri(query->arena, document_uri(query));
    const bool sets_text = strcmp(method, "textDocument/didOpen") == 0 ||
                           strcmp(method, "textDocument/didChange") == 0;
    const bool closes = strcmp(method, "textDocument/didClose") == 0 && document_at(server, path);
    if (sets_text && path && path_has_extension(path, ".dsi"))
        document_set(server, document_uri(query), path, json_text(holder, "text", ""));
    if (closes)
        withdraw_diagnostics(server, query->arena, path);
    if (closes)
        document_close(server, document_at(server, path));
    if (closes || strcmp(method, "textDocument/didSave") == 0 ||
        strcmp(method, "workspace/didChangeWatchedFiles") == 0)
        check_all_again(server);
}

bool lsp_handle(LanguageServer *server, Bytes message) {
    Arena arena = arena_like(server->arena);
    Query query = {.server = server, .arena = &arena, .result.arena = &arena};
    const cJSON *const root = json_parse(&arena, "a message", message, &query.error);
    const char *const method = json_text(root, "method", NULL);
    const bool exits = method && strcmp(method, "exit") == 0;
    query.params = json_member(root, "params");
    if (!root)
        respond(&query, NULL, PARSE_ERROR);
    else if (method && json_member(root, "id"))
        respond(&query, root, run_request(&query, method));
    else if (method)
        take_notice(&query, method);
    arena_free(&arena);
    return !exits;
}
