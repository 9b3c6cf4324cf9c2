// Keeps a library's names apart from the program's own, and finds the library that has a name which
// the program lacks.
//
// A library gains names from one version of dsc to the next, and that must not break a program
// which already has one of them. So a name that both declare has two meanings, one for the code of
// libraries and one for the rest.
#include "sema/checker.h"

const ListedLibrary *library_at(const Model *model, Span span) {
    EACH (const ListedLibrary, listed, model->libraries)
        if (span.start - listed->source->base < listed->source->text.size)
            return listed;
    return NULL;
}

void view_names_from(Checker *checker, Span span) {
    const bool is_library = library_at(checker->model, span);
    if (is_library == checker->is_in_library)
        return;
    checker->is_in_library = is_library;
    EACH (SharedName, shared, checker->shared_names) {
        Symbol *const seen = shared->name->global;
        shared->name->global = shared->unseen;
        shared->unseen = seen;
    }
}

bool share_name(Checker *checker, Symbol *earlier, Symbol *symbol) {
    const bool was_in_library = library_at(checker->model, earlier->declaration->span);
    if (checker->routine || was_in_library == checker->is_in_library)
        return false;
    Name *const name = symbol->declaration->name;
    Symbol *const own = was_in_library ? symbol : earlier;
    own->hidden = was_in_library ? earlier : symbol;
    const char *const file =
        library_at(checker->model, own->hidden->declaration->span)->library->name;
    // Debuggers and settings go by name, so the two must not have the same one there.
    own->hidden->name = names_intern(
        checker->model->names, bytes_of(arena_format(checker->arena, "%s.%s",
                                                     path_stem(checker->arena, file), name->text)));
    PUSH(checker->arena, checker->shared_names, (SharedName){name, earlier});
    REPORT(checker, PORTABILITY, own->declaration->name_span,
           "the library %s also declares `%s`, and the vendor's IDE allows only one", file,
           name->text)
        ->help = "rename yours; meanwhile your code gets yours, and the library keeps its own";
    return true;
}

// Outlining every library takes a while, so it waits for the first name that is not declared.
static const Outline *library_outlines(Checker *checker) {
    if (!checker->outlines.count)
        for (const Asset *library = library_assets; library->name; library++)
            PUSH(checker->arena, checker->outlines,
                 outline_of(checker->arena, library_text(library)));
    return checker->outlines.items;
}

// A call matches only functions and any other use only the rest, so that an undeclared variable
// `max` does not suggest the function `Max`.
static MissingName find_in_libraries(Checker *checker, const Expr *name) {
    const bool wants_function = character_after(checker, name->span) == '(';
    const Outline *outline = library_outlines(checker);
    MissingName found = {.span = name->span};
    for (const Asset *library = library_assets; library->name; library++, outline++)
        EACH (const Heading, heading, outline->headings)
            if ((heading->keyword.kind == TOKEN_FUNCTION) == wants_function &&
                (found.library ? strcmp : compare_any_case)(heading->name->text,
                                                            name->name->text) == 0)
                found = (MissingName){name->span, library, heading->name->text};
    return found;
}

// Outside routines, a constant exists only from its declaration on.
static bool is_listed_late(const Checker *checker, const MissingName *missing,
                           const ListedLibrary *listed) {
    return listed && listed->source->base > missing->span.start && !checker->routine;
}

static const char *remedy(const Checker *checker, const MissingName *missing,
                          const ListedLibrary *listed) {
    Arena *const arena = checker->arena;
    const char *const stem = path_stem(arena, missing->library->name);
    if (!listed)
        return arena_format(arena, "run `dsc add %s`", stem);
    if (is_listed_late(checker, missing, listed))
        return arena_format(arena, "list %s before this file in the .dsj", listed->source->name);
    return arena_format(
        arena,
        "%s lacks it, so run `dsc add %s`, having moved it out of the folder if you have edited it",
        listed->source->name, stem);
}

// A library that was listed by hand may lack what `dsc add` sets up for it, such as a serial port.
static bool suggest_setup(Checker *checker, Diagnostic *error, const Expr *name) {
    const ListedLibrary *const user = library_at(checker->model, name->span);
    if (!user || !names_find(&library_outlines(checker)[user->library - library_assets].words,
                             name_bytes(name->name)))
        return false;
    error->help = arena_format(checker->arena, "this library needs it: run `dsc add %s`",
                               path_stem(checker->arena, user->library->name));
    PUSH(checker->arena, checker->model->missing_names,
         (MissingName){name->span, user->library, name->name->text});
    return true;
}

bool suggest_library(Checker *checker, Diagnostic *error, const Expr *name) {
    const MissingName missing = find_in_libraries(checker, name);
    const ListedLibrary *listed = NULL;
    if (!missing.library)
        return suggest_setup(checker, error, name);
    EACH (const ListedLibrary, each, checker->model->libraries)
        if (each->library == missing.library)
            listed = each;
    const bool is_misspelt = strcmp(missing.spelling, name->name->text) != 0;
    error->help = arena_format(checker->arena, "`%s` is in a library: %s%s", missing.spelling,
                               remedy(checker, &missing, listed),
                               is_misspelt ? ". Names are case-sensitive" : "");
    if (!is_listed_late(checker, &missing, listed))
        PUSH(checker->arena, checker->model->missing_names, missing);
    return true;
}
