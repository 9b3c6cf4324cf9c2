// The outline of a file, and the search through a project.
#include "tools/lsp/server.h"

static void add_symbol(Query *query, const Sources *sources, const Symbol *symbol) {
    // The protocol's numbers for constant, variable, field, object, function and event.
    static const unsigned kinds[] = {
        [SYMBOL_CONSTANT] = 14, [SYMBOL_VARIABLE] = 13, [SYMBOL_PORT] = 8,
        [SYMBOL_OBJECT] = 19,   [SYMBOL_FUNCTION] = 12, [SYMBOL_THREAD] = 24};
    const Declaration *const declaration = symbol->declaration;
    if (!symbol->kind || bytes_start_with(name_bytes(symbol->name), TEST_THREAD))
        return;
    buffer_add_separator(&query->result);
    buffer_format(&query->result, "{\"kind\":%u,\"name\":\"%s\",\"location\":", kinds[symbol->kind],
                  symbol->name->text);
    add_location(
        query, sources,
        (Span){declaration->span.start, MAX(declaration->span.end, declaration->name_span.end)},
        &query->result);
    buffer_add_byte(&query->result, '}');
}

bool list_symbols(Query *query) {
    const Sources *const sources = &query->compilation->diagnostics.sources;
    buffer_add_byte(&query->result, '[');
    EACH (Symbol *const, symbol, query->compilation->model.globals)
        if (sources_find(sources, (*symbol)->declaration->span.start) == query->source)
            add_symbol(query, sources, *symbol);
    buffer_add_byte(&query->result, ']');
    return true;
}

// The project is that of the file which was last opened or changed.
bool list_workspace_symbols(Query *query) {
    const Document *latest = NULL;
    EACH (const Document, document, query->server->documents)
        latest = document_is_source(document) ? document : latest;
    if (!latest)
        return true;
    const Compilation *const compilation =
        document_compile(query->server, query->arena, latest, GOAL_MEANING);
    buffer_add_byte(&query->result, '[');
    EACH (Symbol *const, symbol, compilation->model.globals)
        if (find_any_case((*symbol)->name->text, json_text(query->params, "query", "")))
            add_symbol(query, &compilation->diagnostics.sources, *symbol);
    buffer_add_byte(&query->result, ']');
    return true;
}
