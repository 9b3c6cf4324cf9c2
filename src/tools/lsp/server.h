// What the parts of the language server share.
//
// Nothing is kept but the open texts, each in an arena of its own, so the server does not grow.
// Every request compiles afresh, since a file on disk may have changed without notice.
#ifndef DSC_TOOLS_LSP_SERVER_H
#define DSC_TOOLS_LSP_SERVER_H

#include "dsc/os/json.h"
#include "dsc/project/compiler.h"
#include "dsc/tools/lsp.h"

typedef struct {
    Arena arena; // Holds the strings below, and is freed with the document.
    const char *uri, *path;
    Bytes text;
    bool needs_check, needs_full_check;
    bool is_stale;      // A change was lost, so the editor may have another text.
    bool has_mark;      // The first space stands for a byte-order mark, which takes a column.
    bool has_stand_ins; // See message_with_stand_ins.
} Document;

struct LanguageServer {
    Arena *arena;
    Buffer *out;
    VECTOR(Document) documents;
    Arena reported_arena;
    Strings reported; // The files other than sources for which the editor shows diagnostics.
    bool was_initialized, was_shut_down;
};

typedef struct {
    LanguageServer *server;
    Arena *arena;
    const Json *params;
    bool has_stand_ins;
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
const char *document_uri(const Query *query);
Document *document_named(const LanguageServer *server, const char *uri);
// Finds an open file by any path that leads to it.
Document *document_at(const LanguageServer *server, Arena *arena, const char *path);
// Pages and dsc.json may be open too, but only for a rename to read.
bool document_is_source(const Document *document);
Document *document_set(LanguageServer *server, const char *uri, const char *path, const char *text);
void document_close(LanguageServer *server, Document *document);
const Compilation *document_compile(const LanguageServer *server, Arena *arena,
                                    const Document *document, Goal goal);
const Source *source_at(const Compilation *compilation, const char *path);

// notices.c
void take_notice(Query *query, const char *method);
void check_all_again(LanguageServer *server);
void doubt_all_documents(LanguageServer *server);

// agreement.c
// Puts U+FFFD, which is as wide, for each zero and each half of a surrogate pair. The JSON parser
// would end the string at a zero, and refuse the whole message for half a pair.
Bytes message_with_stand_ins(Arena *arena, Bytes message, bool *has_stand_ins);
// Fails if the file is open and the editor may have another text for it.
bool check_up_to_date(Query *query, const char *path);
// Fails unless positions in `source` are sure to mean the same to the editor.
bool check_editable(Query *query, const Source *source);

// positions.c. A position counts UTF-16 units.
uint32_t offset_from_position(const Sources *sources, const Source *source, const Json *position);
void add_range(Buffer *out, const Sources *sources, Span span);
// The editor's own spelling, so that it does not take a file in a linked folder for another.
const char *uri_of(const LanguageServer *server, Arena *arena, const char *path);
void add_location(const Query *query, const Sources *sources, Span span, Buffer *out);

// publish.c
void publish_diagnostics(LanguageServer *server, const Document *document);
void withdraw_diagnostics(LanguageServer *server, Arena *arena, const char *path);
QueryHandler offer_fixes;

// libraries.c
#define ADD_LIBRARY_COMMAND "dsc.addLibrary"
// The library that would mend the error, or NULL.
const Asset *library_to_add(const Query *query, const Diagnostic *entry);
// Adds the member of a code action that has the library added.
void add_library_command(Query *query, const char *title, const Asset *library);
QueryHandler execute_command;

// words.c: the tokens of every `#ifdef` branch, which exist even where nothing parses.
typedef struct {
    Names names;   // Their own, so that spellings compare by address.
    Tokens tokens; // The first and last are not part of the text.
} Words;

Words words_of(Arena *arena, const Source *source);
// The last token that starts before `offset`.
const Token *word_before(const Words *words, uint32_t offset);
// The name that `offset` is in or just after, or NULL.
const Token *name_at(const Words *words, uint32_t offset);
const Token *routine_heading(const Words *words, const Token *token);
bool declares_name(const Token *token);
// The declaration of `name` in its own routine, or NULL if it is not a local.
const Token *local_declaration(const Words *words, const Token *name);
// What a global name means at `span`, which matters if a library and the program both declare it.
const Symbol *global_at(const Model *model, const Name *name, Span span);
const Symbol *symbol_of(const Query *query, const Words *words, const Token *name);
// The owner of the members that follow `dot`.
Owner owner_before(const Query *query, const Words *words, const Token *dot);
// Returns NULL if `name` is not a built-in.
const BuiltinInfo *builtin_of(const Query *query, const Words *words, const Token *name);

// describe.c
const char *symbol_heading(Arena *arena, const Symbol *symbol);
const char *builtin_heading(Arena *arena, const BuiltinInfo *builtin);
QueryHandler hover, signature_help;

// complete.c, symbols.c and references.c
QueryHandler complete, list_symbols, list_workspace_symbols, find_definition, find_references,
    rename_symbol;

#endif
