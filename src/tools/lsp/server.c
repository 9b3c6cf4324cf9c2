// JSON-RPC: takes each message to its handler, and sends the answer.
#include "tools/lsp/server.h"
#include "dsc/base/rpc.h"
#include "dsc/tools/formatter.h"
#include "dsc/version.h"

enum {
    PARSE_ERROR = -32700,
    INVALID_REQUEST = -32600,
    SERVER_NOT_INITIALIZED = -32002,
    METHOD_NOT_FOUND = -32601,
    REQUEST_FAILED = -32803
};

LanguageServer *lsp_new(Arena *arena, Buffer *out) {
    LanguageServer *const server = NEW(arena, LanguageServer);
    *server = (LanguageServer){.arena = arena, .out = out, .reported_arena = arena_like(arena)};
    return server;
}

void lsp_free(LanguageServer *server) {
    EACH (Document, document, server->documents)
        arena_free(&document->arena);
    arena_free(&server->reported_arena);
}

bool lsp_was_shut_down(const LanguageServer *server) {
    return server->was_shut_down;
}

void lsp_rest(LanguageServer *server) {
    EACH (Document, document, server->documents) {
        if (document->needs_check && document_is_source(document))
            publish_diagnostics(server, document);
        document->needs_check = document->needs_full_check = false;
    }
}

static bool initialize(Query *query) {
    query->server->was_initialized = true;
    buffer_add_text(
        &query->result,
        "{\"serverInfo\":{\"name\":\"dsc\",\"version\":\"" DSC_VERSION
        "\"},\"capabilities\":{\"positionEncoding\":\"utf-16\","
        "\"textDocumentSync\":{\"openClose\":true,\"change\":1,\"save\":true},"
        "\"completionProvider\":{\"triggerCharacters\":[\".\"]},"
        "\"signatureHelpProvider\":{\"triggerCharacters\":[\"(\",\",\"]},\"hoverProvider\":true,"
        "\"definitionProvider\":true,\"referencesProvider\":true,"
        "\"renameProvider\":true,\"documentSymbolProvider\":true,\"workspaceSymbolProvider\":true,"
        "\"documentFormattingProvider\":true,\"codeActionProvider\":true,"
        "\"executeCommandProvider\":{\"commands\":[\"" ADD_LIBRARY_COMMAND "\"]}}}");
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
    const uint32_t start = query->document->has_mark;
    const Bytes text = bytes_after(query->document->text, start);
    Diagnostics diagnostics = diagnostics_new(query->arena);
    Bytes formatted;
    if (!check_editable(query, source))
        return false;
    if (!format_source(&diagnostics, source->path, text, &defines, &formatted) ||
        bytes_equal(formatted, text))
        return true;
    if (query->document->has_stand_ins)
        return FAIL(&query->error, STATUS_PROJECT,
                    "%s holds a zero or half of a surrogate pair, which formatting would lose; "
                    "remove it",
                    source->path);
    buffer_add_text(&query->result, "[{");
    add_range(&query->result, &query->compilation->diagnostics.sources,
              (Span){source->base + start, source->base + (uint32_t)source->text.size});
    buffer_add_member(&query->result, "newText", (const char *)formatted.data);
    buffer_add_text(&query->result, "}]");
    return true;
}

static bool find_source(Query *query) {
    const char *const path = path_of_uri(query->arena, document_uri(query));
    query->document = document_named(query->server, document_uri(query));
    if (!query->document && path)
        query->document = document_at(query->server, query->arena, path);
    if (!query->document || !document_is_source(query->document))
        return false;
    query->compilation =
        document_compile(query->server, query->arena, query->document, GOAL_MEANING);
    query->source = source_at(query->compilation, query->document->path);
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
        {"workspace/executeCommand", execute_command},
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

// The protocol allows one `initialize`, before all else, and no request after `shutdown`.
static int run_if_in_order(Query *query, const char *method) {
    const LanguageServer *const server = query->server;
    const bool is_start = strcmp(method, "initialize") == 0;
    if (!server->was_shut_down && is_start != server->was_initialized)
        return run_request(query, method);
    error_set(&query->error, STATUS_USAGE, "the server has %s",
              server->was_shut_down ? "been shut down"
              : is_start            ? "already been initialized"
                                    : "not been initialized yet");
    return server->was_initialized ? INVALID_REQUEST : SERVER_NOT_INITIALIZED;
}

static void respond(Query *query, const Json *request, int code) {
    const char *const text_id = json_text(request, "id", NULL);
    Buffer message = {.arena = query->arena};
    buffer_add_text(&message, "{\"jsonrpc\":\"2.0\"");
    if (json_is(json_member(request, "id"), JSON_NUMBER))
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

bool lsp_handle(LanguageServer *server, Bytes message) {
    Arena arena = arena_like(server->arena);
    Query query = {.server = server, .arena = &arena, .result.arena = &arena};
    const Bytes mended = message_with_stand_ins(&arena, message, &query.has_stand_ins);
    const Json *const root = json_parse(&arena, "a message", mended, &query.error);
    const char *const method = json_text(root, "method", NULL);
    const bool exits = method && strcmp(method, "exit") == 0;
    query.params = json_member(root, "params");
    // What is neither a request, a notice nor an answer may have been meant as a change.
    if (!method && !json_member(root, "id"))
        doubt_all_documents(server);
    if (!root)
        respond(&query, NULL, PARSE_ERROR);
    else if (method && json_member(root, "id"))
        respond(&query, root, run_if_in_order(&query, method));
    else if (method && server->was_initialized && !server->was_shut_down)
        take_notice(&query, method);
    arena_free(&arena);
    return !exits;
}
