// Ties files to the variables that they name, and rewrites them for the server.
#include "dsc/characters.h"
#include "webpack/packer.h"

enum { SUGGESTED_WARNINGS = 100 };

static const uint8_t *find_text(const SiteFile *file, const char *text) {
    return file->text.size ? find_bytes(file->text.data, file->text.size, text, strlen(text))
                           : NULL;
}

static bool page_or_scripts_hold(const SiteFile *page, const char *text) {
    bool found = find_text(page, text);
    EACH (SiteFile *const, script, page->scripts)
        found = found || ((*script)->path && find_text(*script, text));
    return found;
}

static const Mention *first_read(const SiteFile *file) {
    EACH (const Mention, mention, file->mentions)
        if (mention->kind == MENTION_READ)
            return mention;
    return NULL;
}

static void check_polling(const Packer *packer, SiteFile *page) {
    const uint8_t *const call = find_text(page, "startAJAX");
    const Mention *const read = first_read(page);
    const bool starts = page_or_scripts_hold(page, "startAJAX");
    bool reads = read;
    EACH (SiteFile *const, script, page->scripts)
        reads = reads || first_read(*script);
    if (starts && !page_or_scripts_hold(page, "ajaxUpdate"))
        diagnose(packer->diagnostics, DIAG_WEB_CALLBACK,
                 span_in_file(packer, page, call ? (size_t)(call - page->text.data) : 0,
                              call ? strlen("startAJAX") : 0),
                 "this page calls `startAJAX`, but has no `ajaxUpdate` function");
    else if (!starts && reads)
        diagnose(packer->diagnostics, DIAG_WEB_CALLBACK,
                 span_in_file(packer, page, read ? read->start : 0, read ? read->size : 0),
                 "this page calls `getValue` but never `startAJAX`, so it gets no values")
            ->help = "add onload=\"startAJAX()\" to its <body>";
}

// A project with any "expose" list is assumed to have put the computed names in it.
static void report_computed_name(const Packer *packer, SiteFile *file, const Mention *mention) {
    if (file->path && !packer->project->exposed.count)
        diagnose(packer->diagnostics, DIAG_WEB_UNKNOWN_NAME,
                 span_in_file(packer, file, mention->start, mention->size),
                 "dsc cannot tell which variables this command names, so the board may refuse it")
            ->help = "spell each name out, or list them under \"expose\" in dsc.json";
}

static void report_unknown(const Packer *packer, SiteFile *file, const Mention *mention) {
    const Bytes name = mention_text(file, mention);
    // Libraries are full of tildes that mean something else.
    if (mention->kind == MENTION_EXTRA ||
        (mention->kind == MENTION_HOLE && strstr(file->name, ".min.")))
        return;
    Suggestion nearest = {.word = arena_copy(packer->arena, name.data, name.size)};
    if (packer->diagnostics->warning_count < SUGGESTED_WARNINGS)
        EACH (Symbol *const, global, packer->model->globals)
            suggestion_offer(&nearest, (*global)->name->text);
    Diagnostic *const warning =
        diagnose(packer->diagnostics, DIAG_WEB_NAME,
                 span_in_file(packer, file, mention->start, mention->size),
                 "`%s` is not a variable or port of the program", nearest.word);
    if (nearest.best && strcmp(nearest.best, nearest.word) != 0)
        warning->help = arena_format(packer->arena, "did you mean `%s`?", nearest.best);
}

static bool is_aliased_number(const Packer *packer, Bytes name) {
    EACH (const Alias, alias, packer->project->aliases)
        if (bytes_equal(name, bytes_of(arena_format(packer->arena, "V%u", alias->number))))
            return true;
    return false;
}

// Whether the name is the first of a command whose address starts with `//` and a host.
static bool goes_to_host(const SiteFile *file, const Mention *mention) {
    const uint8_t *const text = file->text.data;
    size_t start = mention->start;
    if (mention->kind != MENTION_WRITE || text[start - 1] != '?')
        return false;
    while (start && !is_space(text[start - 1]) && !is_one_of(text[start - 1], "\"'`(>"))
        start--;
    return find_bytes(text + start, mention->start - start, "//", strlen("//"));
}

int32_t grant(Packer *packer, SiteFile *file, const Mention *mention) {
    const Bytes name = mention_text(file, mention);
    if (!file->path)
        return mention->kind == MENTION_HOLE && strcmp(file->name, WEB_SETUP_NAME) == 0
                   ? password_variable(packer)
                   : -1;
    const int32_t index = site_variable(packer, name);
    if (index < 0) {
        if (!is_aliased_number(packer, name) && !goes_to_host(file, mention))
            report_unknown(packer, file, mention);
        return -1;
    }
    SiteVariable *const variable = &packer->variables.items[index];
    const bool writes = mention->kind >= MENTION_WRITE;
    // What the setup page shows is for that page alone.
    if (!writes && strcmp(file->name, WEB_SETUP_NAME) == 0)
        return index;
    if (writes && variable->symbol->is_read_only) {
        diagnose(packer->diagnostics, DIAG_WEB_NAME,
                 span_in_file(packer, file, mention->start, mention->size), "`%s` can only be read",
                 variable->symbol->name->text);
        return -1;
    }
    if (!writes && !file->needs_usb && variable->symbol->type == VALUE_STRING &&
        holds_secret(packer->model, variable->symbol))
        diagnose(packer->diagnostics, DIAG_WEB_SECRET,
                 span_in_file(packer, file, mention->start, mention->size),
                 "`%s` is a password or key, and this is not a `_config` page",
                 variable->symbol->name->text);
    note_user(variable, file, mention, writes);
    variable->record.access |= (uint32_t)(writes ? MAY_WRITE : MAY_READ) << file->needs_usb;
    return index;
}

static bool needs_script(const SiteFile *page) {
    if (page->type->syntax != SYNTAX_HTML)
        return false;
    return !page->path || strcmp(page->name, WEB_LOGOUT_NAME) == 0 ||
           page_or_scripts_hold(page, "startAJAX") || page_or_scripts_hold(page, "getValue") ||
           page_or_scripts_hold(page, "newAJAXCommand");
}

// The path is relative, so that a site works behind a proxy. Only the sign-in page has an absolute
// one, since it is served at any address.
static void add_script_tag(Arena *arena, SiteFile *page) {
    Buffer tag = {.arena = arena};
    buffer_format(&tag, "<script src=\"%s", strcmp(page->name, WEB_DENIED_NAME) == 0 ? "/" : "");
    for (const char *slash = strchr(page->name, '/'); slash; slash = strchr(slash + 1, '/'))
        buffer_add_text(&tag, "../");
    buffer_add_text(&tag, WEB_SCRIPT_NAME "\"></script>");
    insert_text(page, page->scan.script_at, buffer_text(&tag));
}

static void number_command(Packer *packer, SiteFile *file, const Mention *mention, int32_t index) {
    const SiteVariable *const variable = &packer->variables.items[index];
    if (goes_to_host(file, mention))
        diagnose(packer->diagnostics, DIAG_WEB_HOST,
                 span_in_file(packer, file, mention->start, mention->size),
                 "this command names a host, but `%s` is taken for this program's",
                 variable->symbol->name->text)
            ->help =
            "for this board, leave the host out; for another, use the V number in its pages";
    replace_text(file, (Range){mention->start, mention->start + mention->size},
                 arena_format(packer->arena, "V%u", variable->record.number));
}

static void check_charset(const Packer *packer, SiteFile *page) {
    const Range name = declared_charset(&page->scan);
    if (!page->is_utf8 && is_any_word(&page->scan, name, "utf-8 utf8"))
        diagnose(
            packer->diagnostics, DIAG_ENCODING,
            span_in_file(packer, page, name.start, name.end - name.start),
            "this page says that it is UTF-8 but is not, so a browser will garble some letters")
            ->help = "save it as UTF-8";
}

void rewrite_file(Packer *packer, SiteFile *file) {
    if (needs_script(file))
        add_script_tag(packer->arena, file);
    if (file->type->syntax == SYNTAX_HTML && file->path) {
        check_charset(packer, file);
        check_polling(packer, file);
        complete_forms(packer, file);
    }
    EACH (const Mention, mention, file->mentions) {
        const int32_t index = mention->kind < MENTION_FIELD ? grant(packer, file, mention) : -1;
        if (index >= 0 && mention->kind == MENTION_HOLE)
            fill_hole(packer, file, mention, index);
        if (mention->kind == MENTION_UNKNOWN)
            report_computed_name(packer, file, mention);
        if (index >= 0 && mention->kind == MENTION_WRITE)
            number_command(packer, file, mention, index);
    }
    apply_edits(file);
}

static void list_value(Packer *packer, SiteFile *page, Bytes name) {
    const int32_t index = site_variable(packer, name);
    if (index < 0 || packer->variables.items[index].listed_for == page)
        return;
    packer->variables.items[index].listed_for = page;
    buffer_add_binary(&page->values, 2, (uint32_t)index);
}

static void list_reads(Packer *packer, SiteFile *page, const SiteFile *file) {
    EACH (const Mention, mention, file->mentions)
        if (mention->kind == MENTION_READ && file->path)
            list_value(packer, page, mention_text(file, mention));
}

// Exposed variables are in every page's list, for scripts that work out the names they read.
void list_page_values(Packer *packer, SiteFile *page) {
    if (page->type->syntax != SYNTAX_HTML || !page->path)
        return;
    list_reads(packer, page, page);
    EACH (SiteFile *const, script, page->scripts)
        list_reads(packer, page, *script);
    EACH (const char *const, name, packer->project->exposed)
        list_value(packer, page, bytes_of(*name));
}
