// The quick fix that adds a missing library. It is a command, since it writes files that the editor
// does not have open, and must keep every other byte of the .dsj.
#include "dsc/base/rpc.h"
#include "dsc/project/adding.h"
#include "tools/lsp/server.h"

enum { MESSAGE_WARNING = 2 };

const Asset *library_to_add(const Query *query, const Diagnostic *entry) {
    const Compilation *const compilation = query->compilation;
    EACH (const MissingName, missing, compilation->model.missing_names)
        if (compilation->project.source && entry->kind == DIAG_UNDECLARED &&
            missing->span.start == entry->span.start)
            return missing->library;
    return NULL;
}

void add_library_command(Query *query, const char *title, const Asset *library) {
    Buffer *const out = &query->result;
    buffer_add_text(out, ",\"command\":{\"command\":\"" ADD_LIBRARY_COMMAND "\"");
    buffer_add_member(out, "title", title);
    buffer_add_text(out, ",\"arguments\":[");
    buffer_add_json(
        out, bytes_of(uri_of(query->server, query->arena, query->compilation->project.path)));
    buffer_format(out, ",\"%s\"]}", path_stem(query->arena, library->name));
}

static void show_warning(const Query *query, const char *text) {
    Buffer message = {.arena = query->arena};
    buffer_format(&message,
                  "{\"jsonrpc\":\"2.0\",\"method\":\"window/showMessage\",\"params\":{\"type\":%d",
                  MESSAGE_WARNING);
    buffer_add_member(&message, "message", text);
    buffer_add_text(&message, "}}");
    rpc_add(query->server->out, buffer_bytes(&message));
}

bool execute_command(Query *query) {
    const Json *const arguments = json_member(query->params, "arguments");
    const Json *const uri = json_first(arguments);
    const Json *const name = json_last(arguments);
    const char *const dsj = json_is(uri, JSON_TEXT) ? path_of_uri(query->arena, uri->text) : NULL;
    Strings wanted = {0};
    Additions additions;
    if (strcmp(json_text(query->params, "command", ""), ADD_LIBRARY_COMMAND) != 0 || !dsj ||
        !json_is(name, JSON_TEXT) || !library_named(name->text))
        return FAIL(&query->error, STATUS_USAGE,
                    "the only command is " ADD_LIBRARY_COMMAND
                    ", with the URI of a .dsj and the name of a library");
    PUSH(query->arena, wanted, path_stem(query->arena, name->text));
    if (!project_add(query->arena, dsj, &wanted, &additions, &query->error))
        return false;
    EACH (const char *const, warning, additions.warnings)
        show_warning(query, *warning);
    check_all_again(query->server);
    return true;
}
