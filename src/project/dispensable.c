// Marks the globals that may be left out if no code reaches them: a library's RAM variables,
// threads, and client, mail and clock ports, unless a page or dsc.json names them.
#include "project/dispensable.h"

#include "dsc/os/encoding.h"
#include "dsc/webpack/webpack.h"

// A thread that a variable triggers is named by every write to that variable.
static bool is_of_dispensable_kind(const Symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_VARIABLE: return symbol->storage == STORAGE_RAM;
    case SYMBOL_THREAD: return !symbol->routine->trigger_variable;
    case SYMBOL_OBJECT: return symbol->owner != OWNER_SERIAL;
    default: return false;
    }
}

// What the user has added to a copy is the user's, so the names are checked against dsc's own text.
static void add_candidates(Arena *arena, const Model *model, const ListedLibrary *listed,
                           Symbols *candidates) {
    Outline shipped = {0};
    EACH (Symbol *const, symbol, model->globals) {
        const Declaration *const declaration = (*symbol)->declaration;
        if (!is_of_dispensable_kind(*symbol) || library_at(model, declaration->span) != listed)
            continue;
        if (!shipped.headings.count)
            shipped = outline_of(arena, library_text(listed->library));
        if (outline_find(&shipped, declaration->name))
            PUSH(arena, *candidates, *symbol);
    }
}

// Any mention counts, since to keep a variable is always safe.
static void spare_mentioned(Bytes text, Symbols *candidates) {
    size_t kept = 0;
    EACH (Symbol *const, symbol, *candidates)
        if (!find_bytes(text.data, text.size, (*symbol)->name->text, (*symbol)->name->length))
            candidates->items[kept++] = *symbol;
    candidates->count = kept;
}

// A file that cannot be read is reported when the site is packed.
static void spare_for_site(Arena *arena, const Project *project, Symbols *candidates) {
    Diagnostics ignored = diagnostics_new(arena);
    const Strings pages = web_list_files(project, &ignored);
    EACH (const char *const, page, pages) {
        const char *const path = path_join(arena, project->web_folder, *page);
        Bytes saved;
        Bytes text;
        Error error;
        if (!file_read(arena, path, &saved, &error))
            continue;
        const bool is_text = text_from_saved(arena, path, saved, &text, &error);
        spare_mentioned(is_text ? text : saved, candidates);
    }
}

void mark_dispensable(Arena *arena, const Project *project, const Model *model) {
    Symbols candidates = {0};
    EACH (const ListedLibrary, listed, model->libraries)
        add_candidates(arena, model, listed, &candidates);
    if (project->settings)
        spare_mentioned(project->settings->text, &candidates);
    if (candidates.count)
        spare_for_site(arena, project, &candidates);
    EACH (Symbol *const, symbol, candidates)
        (*symbol)->is_dispensable = true;
}
