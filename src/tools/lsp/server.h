// What the parts of the language server share.
//
// Nothing is kept but the open texts and the last compilation, each in an arena of its own, so the
// server does not grow.
#ifndef DSC_LSP_SERVER_H
#define DSC_LSP_SERVER_H

#include "dsc/compiler.h"
#include "dsc/json.h"
#include "dsc/lsp.h"

typedef struct {
    Arena arena; // Emptied with each new text.
    const char *uri, *path;
    Bytes text;
    bool needs_check, needs_full_check;
} Document;

struct LanguageServer {
    Arena *arena;
    Buffer *out;
    VECTOR(Document) documents;
    Arena compiled_arena, reported_arena;
    Compilation *compiled; // NULL after any edit.
    Strings reported;      // The files that the editor shows diagnostics for.
    bool was_shut_down;
};

typedef struct {
    LanguageServer *server;
    Arena *arena;
    const cJSON *params;
    // These are set if the request names a source of a project.
    const Document *document;
    const Compilation *compilation;
    const Source *source;
    uint32_t offset;
    Buffer result;
    Error error;
} Query;

// A handler that writes no result gives null.
typedef bool QueryHandler(Query *query);

// documents.c
const char *path_of_uri(Arena *arena, const char *uri);
Document *document_at(const LanguageServer *server, const char *path);
void document_set(LanguageServer *server, const char *uri, const char *path, const char *text);
void document_close(LanguageServer *server, Document *document);
// It lasts until the next call.
const Compilation *document_compile(LanguageServer *server, const Document *document, Goal goal);
const Source *source_at(const Compilation *compilation, const char *path);

// positions.c. A position counts UTF-16 units.
uint32_t offset_from_position(const Sources *sources, const Source *source, const cJSON *position);
void add_range(Buffer *out, const Sources *sources, Span span);
// The editor's own spelling, if it has the file open.
const char *uri_of(const LanguageServer *server, Arena *arena, const char *path);
void add_location(const Query *query, const Sources *sources, Span span, Buffer *out);

// publish.c
void publish_diagnostics(LanguageServer *server, const Document *document);
void withdraw_diagnostics(LanguageServer *server, Arena *arena, const char *path);
QueryHandler offer_fixes;

// words.c: the tokens of every `#ifdef` branch, which exist even where nothing parses.
typedef struct {
    Names names;   // Their own, so that spellings compare by address.
    Tokens tokens; // The first and last are not part of the text.
} Words;

Words words_of(Arena *arena, const Source *source);
// The last token that starts before `offset`.
const Token *word_before(const Words *words, uint32_t offset);
// The name at the query's position, or NULL.
const Token *name_at(const Words *words, uint32_t offset);
const Token *routine_heading(const Words *words, const Token *token);
bool declares_name(const Token *token);
// The declaration of `name` in its own routine, or NULL if it is not a local.
const Token *local_declaration(const Words *words, const Token *name);
const Symbol *symbol_of(const Query *query, const Words *words, const Token *name);
// The owner of the members that follow `dot`.
Owner owner_before(const Query *query, const Words *words, const Token *dot);
// Returns NULL if `name` is none.
const BuiltinInfo *builtin_of(const Query *query, const Words *words, const Token *name);

// describe.c
const char *symbol_heading(Arena *arena, const Symbol *symbol);
const char *builtin_heading(Arena *arena, const BuiltinInfo *builtin);
QueryHandler hover, signature_help;

// Each in a file of its own.
QueryHandler complete, list_symbols, list_workspace_symbols, find_definition, find_references,
    rename_symbol;

#endif
