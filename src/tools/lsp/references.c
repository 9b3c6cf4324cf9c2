// Where a name is declared and used. It goes by tokens, so that a rename also reaches the branches
// of `#ifdef` for other boards and routines that do not parse.
#include "dsc/characters.h"
#include "dsc/encoding.h"
#include "dsc/webpack.h"
#include "lsp/server.h"
#include <strings.h>

typedef struct {
    Query *query;
    Bytes name;
    const Symbol *global; // NULL for a local.
    uint32_t declared_at;
    const char *rival; // A name that must not be in use where this one is, or NULL.
    bool has_clash;
    Sources sources;
    VECTOR(Span) found;
} Search;

static bool is_routine_edge(const Token *token) {
    return token->kind == TOKEN_THREAD || token->kind == TOKEN_FUNCTION ||
           token->kind == TOKEN_ENDTHREAD || token->kind == TOKEN_ENDFUNCTION;
}

// A program may have its own `email` or `input` beside `email.from` and `thread T(input 41)`.
static bool is_built_in_use(const Search *search, const Token *token) {
    const bool is_trigger =
        strcasecmp(token->name->text, "input") == 0 && token[1].kind <= TOKEN_NUMBER &&
        !token[1].starts_line &&
        (token[-1].kind == TOKEN_LEFT_PAREN || token[-1].kind == TOKEN_BANG ||
         (token[-1].kind == TOKEN_OPERATOR && token[-2].kind == TOKEN_LEFT_PAREN));
    const bool has_such_member =
        token[1].kind == TOKEN_DOT && token[2].kind == TOKEN_NAME && search->global &&
        builtin_named(symbol_owner(search->global), token[2].name->text) != BUILTIN_COUNT;
    return is_trigger || (token[1].kind == TOKEN_DOT && search->global && !has_such_member);
}

// `local` is the declaration that the name has in the routine being read, if any.
static void search_source(Search *search, const Source *original) {
    const Source *const source =
        sources_add(&search->sources, original->path, original->name, original->text);
    const Words words = words_of(search->query->arena, source);
    const Name *const name = names_find(&words.names, search->name);
    const Name *const rival = names_find(&words.names, bytes_of(search->rival));
    bool is_in_routine = false;
    uint32_t local = 0;
    for (const Token *token = words.tokens.items + 1; token->kind != TOKEN_END; token++) {
        if (is_routine_edge(token)) {
            is_in_routine = token->kind >= TOKEN_THREAD;
            local = 0;
        }
        if (token->kind != TOKEN_NAME || token[-1].kind == TOKEN_DOT)
            continue;
        if (token->name == name && is_in_routine && !local && declares_name(token))
            local = token->span.start - source->base + original->base;
        const bool is_in_scope = local == (search->global ? 0 : search->declared_at);
        search->has_clash |= token->name == rival && (is_in_scope || search->global);
        if (token->name == name && is_in_scope && !is_built_in_use(search, token))
            PUSH(search->query->arena, search->found, token->span);
    }
}

static void search_page(Search *search, const char *path) {
    Arena *const arena = search->query->arena;
    Error unreadable;
    Bytes text;
    if (!text_read(arena, path, &text, &unreadable))
        return;
    const Source *const source = sources_add(&search->sources, path, path, text);
    const Mentions mentions = web_find_mentions(arena, path, text);
    EACH (const Mention, mention, mentions)
        if (mention->kind < MENTION_LINK &&
            bytes_equal((Bytes){text.data + mention->start, mention->size}, search->name))
            PUSH(arena, search->found,
                 (Span){source->base + mention->start,
                        source->base + mention->start + mention->size});
}

// In dsc.json a variable is named by "expose" and by "aliases".
static void search_settings(Search *search, const Project *project) {
    const char *const quoted = arena_format(
        search->query->arena, "\"%.*s\"", (int)search->name.size, (const char *)search->name.data);
    bool is_named = false;
    EACH (const char *const, name, project->exposed)
        is_named |= bytes_equal(bytes_of(*name), search->name);
    EACH (const Alias, alias, project->aliases)
        is_named |= bytes_equal(bytes_of(alias->variable), search->name);
    if (!is_named)
        return;
    const Source *const source =
        sources_add(&search->sources, project->settings->path, "", project->settings->text);
    const char *const text = (const char *)source->text.data;
    for (const char *at = strstr(text, quoted); at; at = strstr(at + 1, quoted)) {
        const uint32_t start = source->base + (uint32_t)(at - text) + 1;
        if (at[strlen(quoted)] != ':')
            PUSH(search->query->arena, search->found,
                 (Span){start, start + (uint32_t)search->name.size});
    }
}

static void search_project(Search *search) {
    const Query *const query = search->query;
    const Project *const project = &query->compilation->project;
    Diagnostics ignored = diagnostics_new(query->arena);
    EACH (Source *const, source, query->compilation->diagnostics.sources.all)
        if (path_has_extension((*source)->path, ".dsi"))
            search_source(search, *source);
    if (search->global->kind != SYMBOL_VARIABLE && search->global->kind != SYMBOL_PORT)
        return;
    ignored.warnings.silenced[DIAG_WEB_FOLDER] = true;
    const Strings pages = web_list_files(project, &ignored);
    EACH (const char *const, page, pages)
        search_page(search, path_join(query->arena, project->web_folder, *page));
    search_settings(search, project);
}

// Returns false if there is no name of the user's at the cursor.
static bool begin_search(Query *query, Search *search) {
    const Words words = words_of(query->arena, query->source);
    const Token *const name = name_at(&words, query->offset);
    if (!name || name[-1].kind == TOKEN_DOT)
        return false;
    const Token *const local = local_declaration(&words, name);
    *search = (Search){.query = query,
                       .name = name_bytes(name->name),
                       .global = local ? NULL : symbol_of(query, &words, name),
                       .sources.arena = query->arena};
    search->declared_at = local            ? local->span.start
                          : search->global ? search->global->declaration->name_span.start
                                           : 0;
    return search->declared_at;
}

static void run_search(Search *search) {
    if (search->global)
        search_project(search);
    else
        search_source(search, search->query->source);
}

bool find_definition(Query *query) {
    Search search;
    if (begin_search(query, &search))
        add_location(query, &query->compilation->diagnostics.sources,
                     (Span){search.declared_at, search.declared_at + (uint32_t)search.name.size},
                     &query->result);
    return true;
}

static bool is_declaration(const Search *search, Span span) {
    const Source *const home =
        sources_find(&search->query->compilation->diagnostics.sources, search->declared_at);
    const Source *const copy = sources_find(&search->sources, span.start);
    return copy->path == home->path && span.start - copy->base == search->declared_at - home->base;
}

bool find_references(Query *query) {
    const bool wants_declaration =
        !cJSON_IsFalse(json_member(json_member(query->params, "context"), "includeDeclaration"));
    Search search;
    if (!begin_search(query, &search))
        return true;
    run_search(&search);
    buffer_add_byte(&query->result, '[');
    EACH (const Span, span, search.found) {
        if (!wants_declaration && is_declaration(&search, *span))
            continue;
        buffer_add_separator(&query->result);
        add_location(query, &search.sources, *span, &query->result);
    }
    buffer_add_byte(&query->result, ']');
    return true;
}

static bool is_name(Arena *arena, const char *text) {
    const Words words = words_of(arena, &(Source){.text = bytes_of(text)});
    return words.tokens.items[1].kind == TOKEN_NAME &&
           words.tokens.items[1].name->length == strlen(text);
}

static void add_edits(const Search *search, Buffer *out) {
    const Source *previous = NULL;
    EACH (const Span, span, search->found) {
        const Source *const source = sources_find(&search->sources, span->start);
        buffer_add_text(out, !previous ? "" : source == previous ? "," : "],");
        if (source != previous)
            buffer_add_json(out, bytes_of(uri_of(search->query->server, out->arena, source->path)));
        buffer_format(out, "%s{\"newText\":\"%s\",", source == previous ? "" : ":[", search->rival);
        add_range(out, &search->sources, *span);
        buffer_add_byte(out, '}');
        previous = source;
    }
    buffer_add_text(out, previous ? "]" : "");
}

bool rename_symbol(Query *query) {
    const char *const name = json_text(query->params, "newName", "");
    Search search;
    if (!begin_search(query, &search) ||
        (search.global && bytes_equal(search.name, bytes_of("main"))))
        return FAIL(&query->error, STATUS_USAGE, "there is nothing here that can be renamed");
    if (!is_name(query->arena, name))
        return FAIL(&query->error, STATUS_USAGE, "`%s` cannot be a name", name);
    search.rival = name;
    run_search(&search);
    if (search.has_clash)
        return FAIL(&query->error, STATUS_USAGE, "`%s` is already in use", name);
    buffer_add_text(&query->result, "{\"changes\":{");
    add_edits(&search, &query->result);
    buffer_add_text(&query->result, "}}");
    return true;
}
