// What the editor tells the server without asking for an answer: files opened, changed and closed.
#include "tools/lsp/server.h"

void check_all_again(LanguageServer *server) {
    EACH (Document, document, server->documents)
        document->needs_check = document->needs_full_check = true;
}

void doubt_all_documents(LanguageServer *server) {
    EACH (Document, document, server->documents)
        document->is_stale = true;
}

// The server asks for whole texts. After anything else it no longer knows what the editor has.
static void take_text(Query *query, const Json *holder) {
    const char *const uri = document_uri(query);
    const char *const path = path_of_uri(query->arena, uri);
    const Json *const range = json_member(holder, "range");
    const char *const text = json_is(range, JSON_OBJECT) ? NULL : json_text(holder, "text", NULL);
    Document *const old = document_named(query->server, uri);
    if (!*uri) {
        doubt_all_documents(query->server);
    } else if (old && !text) {
        old->is_stale = true;
    } else if (path) {
        Document *const made = document_set(query->server, uri, path, text ? text : "");
        made->is_stale = !text;
        made->has_stand_ins = query->has_stand_ins;
    }
}

static void take_changes(Query *query) {
    const Json *const changes = json_member(query->params, "contentChanges");
    const size_t count = json_count(changes);
    if (count || !json_is(changes, JSON_LIST))
        take_text(query, json_last(changes));
}

static void take_closing(Query *query) {
    Document *const document = document_named(query->server, document_uri(query));
    if (!document)
        return;
    if (document_is_source(document)) {
        withdraw_diagnostics(query->server, query->arena, document->path);
        check_all_again(query->server);
    }
    document_close(query->server, document);
}

void take_notice(Query *query, const char *method) {
    if (strcmp(method, "textDocument/didOpen") == 0)
        take_text(query, json_member(query->params, "textDocument"));
    else if (strcmp(method, "textDocument/didChange") == 0)
        take_changes(query);
    else if (strcmp(method, "textDocument/didClose") == 0)
        take_closing(query);
    else if (strcmp(method, "textDocument/didSave") == 0 ||
             strcmp(method, "workspace/didChangeWatchedFiles") == 0)
        check_all_again(query->server);
}
