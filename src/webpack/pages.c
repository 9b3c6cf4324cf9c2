// Ties pages to their scripts and variables, and rewrites them for the server.
#include "dsc/characters.h"
#include "webpack/packer.h"

enum { SUGGESTED_WARNINGS = 100 };

static const uint8_t *find_text(const SiteFile *file, const char *text) {
    return file->text.size ? memmem(file->text.data, file->text.size, text, strlen(text)) : NULL;
}

static bool page_or_scripts_hold(const SiteFile *page, const char *text) {
    bool found = find_text(page, text);
    EACH (SiteFile *const, script, page->scripts)
        found = found || ((*script)->path && find_text(*script, text));
    return found;
}

// The file that a link leads to, or NULL if it leaves the site or is settled only when served.
static const char *link_target(Arena *arena, const SiteFile *page, Bytes link) {
    link.size = MIN(bytes_find(link, '?'), bytes_find(link, '#'));
    while (link.size && is_space(link.data[link.size - 1]))
        link.size--;
    if (!link.size || bytes_start_with(link, "//") || bytes_find(link, ':') < link.size ||
        bytes_find(link, '~') < link.size)
        return NULL;
    WebPath path = {.size = strlen(page->name)};
    memcpy(path.text, page->name, path.size);
    return web_path_follow(&path, link) ? arena_copy(arena, path.text, path.size) : NULL;
}

static bool is_made_by_server(const Packer *packer, const char *name) {
    if (strcmp(path_name(name), "dscript.cgi") == 0 || strcmp(name, "_values.xml") == 0)
        return true;
    if (!path_has_extension(name, ".xml"))
        return false;
    const int stem = (int)strlen(name) - 4;
    return find_site_file(packer, arena_format(packer->arena, "%.*s.htm", stem, name)) ||
           find_site_file(packer, arena_format(packer->arena, "%.*s.html", stem, name));
}

static void follow_link(const Packer *packer, SiteFile *page, const Mention *link) {
    const char *const name = link_target(packer->arena, page, mention_text(page, link));
    SiteFile *const target = name ? find_site_file(packer, name) : NULL;
    if (name && !target && page->path && !is_made_by_server(packer, name))
        diagnose(packer->diagnostics, DIAG_WEB_LINK,
                 span_in_file(packer, page, link->start, link->size), "the website has no file /%s",
                 name);
    if (!target || link->kind != MENTION_SCRIPT)
        return;
    PUSH(packer->arena, page->scripts, target);
    *(page->needs_usb ? &target->is_loaded_with_usb : &target->is_loaded_openly) = true;
}

static void check_callback(const Packer *packer, SiteFile *page) {
    const uint8_t *const call = find_text(page, "startAJAX");
    if (page->path && page_or_scripts_hold(page, "startAJAX") &&
        !page_or_scripts_hold(page, "ajaxUpdate"))
        diagnose(packer->diagnostics, DIAG_WEB_CALLBACK,
                 span_in_file(packer, page, call ? (size_t)(call - page->text.data) : 0,
                              call ? strlen("startAJAX") : 0),
                 "this page calls `startAJAX`, but has no `ajaxUpdate` function");
}

// A script that only locked pages load is locked with them, and so is what it names.
void link_pages(Packer *packer) {
    EACH (SiteFile, page, packer->files) {
        EACH (const Mention, mention, page->mentions)
            if (mention->kind >= MENTION_LINK)
                follow_link(packer, page, mention);
        if (page->type->syntax == SYNTAX_HTML)
            check_callback(packer, page);
    }
    EACH (SiteFile, file, packer->files)
        file->needs_usb |= file->path && file->mentions.count && file->is_loaded_with_usb &&
                           !file->is_loaded_openly;
}

static void report_unknown(const Packer *packer, SiteFile *file, const Mention *mention) {
    const Bytes name = mention_text(file, mention);
    // Libraries are full of tildes that mean something else.
    if (!file->path || (mention->kind == MENTION_HOLE && strstr(file->name, ".min.")))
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

// Grants what the mention asks for. Returns the variable's index, or -1.
static int32_t grant(Packer *packer, SiteFile *file, const Mention *mention) {
    const Bytes name = mention_text(file, mention);
    if (!file->path)
        return mention->kind == MENTION_HOLE && strcmp(file->name, WEB_SETUP_NAME) == 0
                   ? password_variable(packer)
                   : -1;
    const int32_t index = site_variable(packer, name);
    if (index < 0) {
        if (!is_aliased_number(packer, name))
            report_unknown(packer, file, mention);
        return -1;
    }
    SiteVariable *const variable = &packer->variables.items[index];
    const bool writes = mention->kind == MENTION_WRITE;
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
        is_secret(packer, variable->symbol))
        diagnose(packer->diagnostics, DIAG_WEB_SECRET,
                 span_in_file(packer, file, mention->start, mention->size),
                 "`%s` is a password or key, and this is not a `_config` page",
                 variable->symbol->name->text);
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

// The path is relative, so that a site works behind a proxy, but the refusal is served anywhere.
static void add_script_tag(SiteFile *page) {
    buffer_add_text(&page->plain, strcmp(page->name, WEB_DENIED_NAME) == 0 ? "<script src=\"/"
                                                                           : "<script src=\"");
    for (const char *slash = strchr(page->name, '/'); slash; slash = strchr(slash + 1, '/'))
        buffer_add_text(&page->plain, "../");
    buffer_add_text(&page->plain, WEB_SCRIPT_NAME "\"></script>");
}

typedef struct {
    SiteFile *file;
    size_t copied;
    bool owes_script;
} Rewrite;

static void copy_up_to(Rewrite *rewrite, size_t end) {
    SiteFile *const file = rewrite->file;
    if (rewrite->owes_script && end >= file->script_at) {
        rewrite->owes_script = false;
        copy_up_to(rewrite, MAX(file->script_at, rewrite->copied));
        add_script_tag(file);
    }
    buffer_add_bytes(&file->plain, bytes_after((Bytes){file->text.data, end}, rewrite->copied));
    rewrite->copied = end;
}

static void add_hole(SiteFile *file, int32_t variable, WebContext context) {
    buffer_add_binary(&file->holes, 4, (uint32_t)file->plain.size);
    buffer_add_binary(&file->holes, 2, (uint32_t)variable);
    buffer_add_binary(&file->holes, 2, context);
}

void rewrite_file(Packer *packer, SiteFile *file) {
    Rewrite rewrite = {file, 0, needs_script(file)};
    EACH (const Mention, mention, file->mentions) {
        const int32_t index = mention->kind < MENTION_LINK ? grant(packer, file, mention) : -1;
        if (index < 0 || mention->kind == MENTION_READ)
            continue;
        const size_t tildes = mention->kind == MENTION_HOLE;
        copy_up_to(&rewrite, mention->start - tildes);
        if (tildes)
            add_hole(file, index, mention->context);
        else
            buffer_format(&file->plain, "V%u", packer->variables.items[index].record.number);
        rewrite.copied = mention->start + mention->size + tildes;
    }
    copy_up_to(&rewrite, file->text.size);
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
