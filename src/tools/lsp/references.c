// Where a name is declared and used. It goes by tokens, so that a rename also reaches the branches
// of `#ifdef` for other boards and routines that do not parse.
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "dsc/webpack/webpack.h"
#include "tools/lsp/server.h"

typedef struct {
    Query *query;
    Bytes name;
    const Symbol *global; // NULL for a local.
    uint32_t declared_at;
    const char *rival; // A name that must not be in use where this one is, or NULL.
    bool has_clash;
    bool has_gap; // A file that may use the name could not be searched; the query has the error.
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
        compare_any_case(token->name->text, "input") == 0 && token[1].kind <= TOKEN_NUMBER &&
        !token[1].starts_line &&
        (token[-1].kind == TOKEN_LEFT_PAREN || token[-1].kind == TOKEN_BANG ||
         (token[-1].kind == TOKEN_OPERATOR && token[-2].kind == TOKEN_LEFT_PAREN));
    const bool has_such_member =
        token[1].kind == TOKEN_DOT && token[2].kind == TOKEN_NAME && search->global &&
        builtin_named(symbol_owner(search->global), token[2].name->text) != BUILTIN_COUNT;
    return is_trigger || (token[1].kind == TOKEN_DOT && search->global && !has_such_member);
}

// `local` is where the routine being read declares the name, or 0 while the name is a global there.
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

// Reads a page or dsc.json from the editor, or else from the disk. What cannot be decoded is given
// as it is, since it may well be a picture; check_editable refuses it if it needs an edit.
static const Source *read_other_file(Search *search, const char *path) {
    Query *const query = search->query;
    const Document *const open = document_at(query->server, query->arena, path);
    Bytes saved = open ? open->text : (Bytes){0};
    Bytes text;
    Error undecodable;
    if (!open && !file_read(query->arena, path, &saved, &query->error)) {
        search->has_gap = true;
        return NULL;
    }
    const bool is_text = text_from_saved(query->arena, path, saved, &text, &undecodable);
    return sources_add(&search->sources, path, path, is_text ? text : saved);
}

static void note_if_name(Search *search, const Source *source, size_t start, size_t size) {
    const uint32_t offset = source->base + (uint32_t)start;
    if (bytes_equal((Bytes){source->text.data + start, size}, search->name))
        PUSH(search->query->arena, search->found, (Span){offset, offset + (uint32_t)size});
}

static void search_page(Search *search, const char *path) {
    const Source *const source = read_other_file(search, path);
    if (!source)
        return;
    const Mentions mentions = web_find_mentions(search->query->arena, path, source->text);
    EACH (const Mention, mention, mentions)
        if (mention->kind < MENTION_LINK)
            note_if_name(search, source, mention->start, mention->size);
}

// The length of the JSON string that starts at `text`, just after its quote.
static size_t string_length(const char *text) {
    size_t length = 0;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length;
}

// In dsc.json a variable is named by the values under "expose" and "aliases", and by the keys under
// "mqtt", where an index may follow the name.
static void search_settings(Search *search, const char *path) {
    const Source *const source = read_other_file(search, path);
    const char *const text = source ? (const char *)source->text.data : "";
    Bytes setting = {0};
    int depth = 0;
    for (const char *at = text; *at; at++) {
        depth += is_one_of(*at, "[{") - is_one_of(*at, "]}");
        if (*at != '"')
            continue;
        const Bytes string = {(const uint8_t *)at + 1, string_length(at + 1)};
        at += string.size + 1;
        if (!*at)
            return;
        const bool is_key = at[1 + strspn(at + 1, " \t\n")] == ':';
        if (is_key && depth == 1)
            setting = string;
        else if (is_key ? depth == 2 && bytes_equal(setting, bytes_of("mqtt"))
                        : bytes_equal(setting, bytes_of("expose")) ||
                              bytes_equal(setting, bytes_of("aliases")))
            note_if_name(search, source, (size_t)(string.data - source->text.data),
                         bytes_find(string, '['));
    }
}

static void search_site(Search *search, const Project *project) {
    Query *const query = search->query;
    Diagnostics diagnostics = diagnostics_new(query->arena);
    diagnostics.warnings.silenced[DIAG_WEB_FOLDER] = true;
    const Strings pages = web_list_files(project, &diagnostics);
    EACH (const Diagnostic, entry, diagnostics.all) {
        if (entry->severity != SEVERITY_ERROR)
            continue;
        error_set(&query->error, STATUS_PROJECT, "%s", entry->message);
        search->has_gap = true;
    }
    EACH (const char *const, page, pages)
        search_page(search, path_join(query->arena, project->web_folder, *page));
    if (project->settings)
        search_settings(search, project->settings->path);
}

static void search_project(Search *search) {
    const Compilation *const compilation = search->query->compilation;
    const Name *const name = search->global->declaration->name;
    EACH (Source *const, source, compilation->diagnostics.sources.all)
        if (path_has_extension((*source)->path, ".dsi") &&
            global_at(&compilation->model, name, (Span){(*source)->base, (*source)->base}) ==
                search->global)
            search_source(search, *source);
    if (name->global == search->global &&
        (search->global->kind == SYMBOL_VARIABLE || search->global->kind == SYMBOL_PORT))
        search_site(search, &compilation->project);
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
    const bool wants_declaration = !json_is(
        json_member(json_member(query->params, "context"), "includeDeclaration"), JSON_FALSE);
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

// A rename is whole or refused, since half of one leaves a program that means something else.
static bool check_search(const Search *search) {
    const Source *checked = NULL;
    const Project *const project = &search->query->compilation->project;
    if (search->has_gap ||
        (search->global && project->source &&
         !folder_check(search->query->arena, project->folder, "tests", &search->query->error)))
        return false;
    EACH (Source *const, source, search->sources.all)
        if (!check_up_to_date(search->query, (*source)->path))
            return false;
    EACH (const Span, span, search->found) {
        const Source *const source = sources_find(&search->sources, span->start);
        if (source != checked && !check_editable(search->query, source))
            return false;
        checked = source;
    }
    return true;
}

bool rename_symbol(Query *query) {
    const char *const name = json_text(query->params, "newName", "");
    Search search;
    if (!check_editable(query, query->source))
        return false;
    if (!begin_search(query, &search) ||
        (search.global && bytes_equal(search.name, bytes_of("main"))))
        return FAIL(&query->error, STATUS_USAGE, "there is nothing here that can be renamed");
    if (!is_name(query->arena, name))
        return FAIL(&query->error, STATUS_USAGE, "`%s` cannot be a name", name);
    search.rival = name;
    run_search(&search);
    if (!check_search(&search))
        return false;
    if (search.has_clash)
        return FAIL(&query->error, STATUS_USAGE, "`%s` is already in use", name);
    buffer_add_text(&query->result, "{\"changes\":{");
    add_edits(&search, &query->result);
    buffer_add_text(&query->result, "}}");
    return true;
}
