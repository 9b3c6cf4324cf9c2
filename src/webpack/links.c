// Follows the links between a site's files: to warn of broken ones, to give each page its scripts,
// and to lock what only the `_config` pages load.
#include "dsc/characters.h"
#include "dsc/log.h"
#include "webpack/packer.h"

// The file that a link leads to, or NULL if it leaves the site or is settled only when served.
static const char *link_target(Arena *arena, const char *from, Bytes link) {
    link.size = MIN(bytes_find(link, '?'), bytes_find(link, '#'));
    while (link.size && is_space(link.data[link.size - 1]))
        link.size--;
    if (!link.size || bytes_start_with(link, "//") || bytes_find(link, ':') < link.size ||
        bytes_find(link, '~') < link.size)
        return NULL;
    WebPath path = {.size = strlen(from)};
    memcpy(path.text, from, path.size);
    return web_path_follow(&path, link) ? arena_copy(arena, path.text, path.size) : NULL;
}

static bool is_made_by_server(const Packer *packer, const char *name) {
    if (!*name || strcmp(path_name(name), "dscript.cgi") == 0 || strcmp(name, "_values.xml") == 0)
        return true;
    if (!path_has_extension(name, ".xml"))
        return false;
    const int stem = (int)strlen(name) - 4;
    return find_site_file(packer, arena_format(packer->arena, "%.*s.htm", stem, name)) ||
           find_site_file(packer, arena_format(packer->arena, "%.*s.html", stem, name));
}

static bool is_page(const SiteFile *file) {
    return file->type->syntax == SYNTAX_HTML;
}

static bool is_home_page(const SiteFile *file) {
    return strcmp(file->name, "index.htm") == 0 || strcmp(file->name, "index.html") == 0;
}

// Follows a link of `file`, whose address is relative to `base`.
static SiteFile *follow_link(const Packer *packer, SiteFile *file, const SiteFile *base,
                             const Mention *link) {
    const char *const name = link_target(packer->arena, base->name, mention_text(file, link));
    SiteFile *const target = name ? find_site_file(packer, name) : NULL;
    if (name && !target && file == base && link->kind <= MENTION_SOURCE &&
        !is_made_by_server(packer, name))
        diagnose(packer->diagnostics, DIAG_WEB_LINK,
                 span_in_file(packer, file, link->start, link->size), "the website has no file /%s",
                 name);
    return target;
}

static bool is_log(const SiteFile *file) {
    return !file->path && strcmp(file->name, LOG_FILE_NAME) == 0;
}

static void add_target(const Packer *packer, SiteFile *file, SiteFile *target, MentionKind kind) {
    if (!target || (!target->path && !is_log(target)))
        return;
    const bool embeds = kind == MENTION_SOURCE || kind == MENTION_FETCH;
    if (!is_page(target) || (embeds && !is_home_page(target)))
        PUSH(packer->arena, file->loads, target);
    else
        PUSH(packer->arena, file->leads_to, target);
}

// A script imports from its own folder, but fetches from that of the page which runs it.
static void gather_scripts(const Packer *packer, SiteFile *page) {
    page->gathered_for = page;
    for (size_t done = 0; done <= page->scripts.count; done++) {
        SiteFile *const file = done ? page->scripts.items[done - 1] : page;
        EACH (const Mention, link, file->mentions)
            if (done && is_path_mention(link->kind) &&
                (strchr(page->name, '/') || strchr(file->name, '/')))
                add_target(packer, page, follow_link(packer, file, page, link), link->kind);
        for (size_t i = 0; i < file->loads.count; i++) {
            SiteFile *const script = file->loads.items[i];
            if (script->type->syntax != SYNTAX_SCRIPT || script->gathered_for == page)
                continue;
            script->gathered_for = page;
            PUSH(packer->arena, page->scripts, script);
        }
    }
}

static void add_user(const Packer *packer, SiteFiles *pending, SiteFile *file, User user) {
    const bool is_barred = file->needs_usb && user != USED_WITH_USB;
    if (file->users & user || is_barred)
        return;
    file->users |= user;
    PUSH(packer->arena, *pending, file);
}

// Passes `user` on from the files that have it to all that they load. A visitor also follows links.
static void spread_user(const Packer *packer, User user) {
    SiteFiles pending = {0};
    EACH (SiteFile, file, packer->files)
        if (file->users & user)
            PUSH(packer->arena, pending, file);
    while (pending.count) {
        const SiteFile *const file = pending.items[--pending.count];
        EACH (SiteFile *const, target, file->loads)
            add_user(packer, &pending, *target, user);
        EACH (SiteFile *const, target, file->leads_to)
            if (user == USED_BY_VISITORS)
                add_user(packer, &pending, *target, user);
    }
}

// Visitors start at the home page, or at a page that a locked one links to. A site with neither may
// be entered at any page, except one that is named like a copy of a `_config` page.
static void find_entrances(const Packer *packer) {
    bool found = false;
    EACH (SiteFile, file, packer->files) {
        EACH (SiteFile *const, target, file->leads_to)
            if (file->users & USED_WITH_USB && !(*target)->needs_usb)
                (*target)->users |= USED_BY_VISITORS;
        file->users |= is_home_page(file) ? USED_BY_VISITORS : 0U;
    }
    EACH (const SiteFile, file, packer->files)
        found = found || file->users & USED_BY_VISITORS;
    EACH (SiteFile, file, packer->files)
        if (!found && is_page(file) && !strstr(file->name, "config"))
            file->users |= USED_BY_VISITORS;
}

static bool names_variables(const SiteFile *file) {
    EACH (const Mention, mention, file->mentions)
        if (mention->kind < MENTION_LINK)
            return true;
    return false;
}

static void lock_files(const Packer *packer) {
    EACH (SiteFile, file, packer->files)
        file->users = file->needs_usb ? USED_WITH_USB : 0;
    spread_user(packer, USED_WITH_USB);
    find_entrances(packer);
    spread_user(packer, USED_BY_VISITORS);
    EACH (SiteFile, file, packer->files)
        if (file->users & USED_BY_VISITORS || (is_page(file) && !file->users))
            file->users |= USED_OPENLY;
    spread_user(packer, USED_OPENLY);
    EACH (SiteFile, file, packer->files)
        file->needs_usb |= is_log(file)
                               ? (file->users & (USED_WITH_USB | USED_BY_VISITORS)) == USED_WITH_USB
                               : file->users == USED_WITH_USB && names_variables(file);
}

void link_files(const Packer *packer) {
    EACH (SiteFile, file, packer->files)
        EACH (const Mention, link, file->mentions)
            if (is_path_mention(link->kind) && file->path)
                add_target(packer, file, follow_link(packer, file, file, link), link->kind);
    EACH (SiteFile, file, packer->files)
        if (is_page(file))
            gather_scripts(packer, file);
    lock_files(packer);
}

void note_user(SiteVariable *variable, SiteFile *file, const Mention *mention, bool writes) {
    VariableUse *const use = &variable->uses[writes];
    use->is_locked |= file->needs_usb || file->users & USED_WITH_USB;
    use->is_public |= !file->needs_usb && file->users & USED_BY_VISITORS;
    if (!file->needs_usb && !use->open_file) {
        use->open_file = file;
        use->open_mention = *mention;
    }
}

// The first page that is open and loads `file`, or else the file itself.
static const SiteFile *opener_of(const Packer *packer, const SiteFile *file) {
    EACH (const SiteFile, page, packer->files) {
        EACH (SiteFile *const, script, page->scripts)
            if (*script == file && !page->needs_usb)
                return page;
        EACH (SiteFile *const, loaded, page->loads)
            if (*loaded == file && is_page(page) && page->users & USED_OPENLY)
                return page;
    }
    return file;
}

void report_lifted_locks(const Packer *packer) {
    EACH (const SiteVariable, variable, packer->variables)
        for (size_t writes = 0; writes < COUNT_OF(variable->uses); writes++) {
            const VariableUse *const use = &variable->uses[writes];
            if (!use->is_locked || use->is_public || !use->open_file ||
                strings_contain(&packer->project->exposed, variable->symbol->name->text))
                continue;
            diagnose(
                packer->diagnostics, DIAG_WEB_LOCK,
                span_in_file(packer, use->open_file, use->open_mention.start,
                             use->open_mention.size),
                "`%s` can be %s without the USB cable only because of %s, which no page links to",
                variable->symbol->name->text, writes ? "written" : "read",
                opener_of(packer, use->open_file)->name)
                ->help = "delete that file, start its name with `_config`, or link to it";
        }
}
