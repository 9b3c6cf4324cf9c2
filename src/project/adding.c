// Works out whether each thing to add is a library or a file of the user's, and lists the latter.
#include "project/plan.h"

// Both paths are real ones. Returns NULL if they are on different drives.
static const char *path_from(Arena *arena, const char *folder, const char *path) {
    Buffer relative = {.arena = arena};
    while (!bytes_start_with(bytes_of(path), path_join(arena, folder, ""))) {
        if (strlen(folder) <= path_root_length(folder))
            return NULL;
        folder = path_folder(arena, folder);
        buffer_add_text(&relative, "../");
    }
    buffer_add_text(&relative, path + strlen(path_join(arena, folder, "")));
    return buffer_text(&relative);
}

static bool uses_data_of(const PlannedFile *user, const PlannedFile *file) {
    EACH (const Heading, heading, file->outline.headings) {
        const Name *const word = names_find(&user->outline.words, name_bytes(heading->name));
        if (!heading_is_routine(heading) && word && !word->tag)
            return true;
    }
    return false;
}

// On a stock board, stored variables move when others are declared ahead of them. So a file goes
// last, unless an earlier one already counts on its declarations.
static size_t place_for(const Plan *plan, const PlannedFile *file, size_t place) {
    while (place < plan->files.count &&
           (!plan_compiles(plan, place) || plan->files.items[place]->library ||
            !uses_data_of(plan->files.items[place], file)))
        place++;
    return place;
}

static bool add_file(Plan *plan, const char *path) {
    Arena *const arena = plan->arena;
    const char *const folder = os_real_path(arena, path_folder(arena, path));
    const char *const name =
        folder ? path_from(arena, plan->real_folder, path_join(arena, folder, path_name(path)))
               : NULL;
    size_t place = 0;
    if (!name)
        return FAIL(plan->error, STATUS_PROJECT,
                    "%s is not on the project's drive; copy it into the project's folder", path);
    if (compare_start_any_case(name, "tests/", strlen("tests/")) == 0)
        return FAIL(plan->error, STATUS_USAGE,
                    "%s is among the tests, which `dsc test` finds without their being listed",
                    path);
    PlannedFile *const file = plan_file(plan, name);
    if (!file)
        return false;
    if (strchr(name, '/') && plan_place(plan, file) == plan->files.count)
        PLAN_WARN(plan, "%s is not beside the .dsj, so the vendor's IDE may not find it", path);
    if (file->library)
        return plan_library(plan, file->library, name);
    if (!plan_needs(plan, file, &place))
        return false;
    plan_list(plan, file, place_for(plan, file, place));
    return true;
}

// The library that has a function such as StatsMedian for "median", or NULL.
static const char *library_for_job(Arena *arena, const char *word) {
    for (const Asset *library = library_assets; library->name; library++) {
        const Outline outline = outline_of(arena, library_text(library));
        const char *const stem = path_stem(arena, library->name);
        const char *const prefixed = arena_format(arena, "%s%s", stem, word);
        EACH (const Heading, heading, outline.headings)
            if (compare_any_case(heading->name->text, word) == 0 ||
                compare_any_case(heading->name->text, prefixed) == 0)
                return stem;
    }
    return NULL;
}

static bool is_built_in(const char *word) {
    static const char *const words[] = {"aes",    "email", "log",   "mail",
                                        "serial", "tcp",   "tcpip", "udp"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (compare_any_case(word, words[i]) == 0)
            return true;
    return false;
}

static bool report_unknown(const Plan *plan, const char *word) {
    Arena *const arena = plan->arena;
    const char *const own = arena_format(arena, "%s.dsi", word);
    Suggestion nearest = {.word = word};
    for (const Asset *library = library_assets; library->name; library++)
        suggestion_offer(&nearest, path_stem(arena, library->name));
    if (path_find(arena, plan->folder, own))
        nearest.best = own;
    else if (is_built_in(word))
        return FAIL(plan->error, STATUS_USAGE, "%s is built into dsc, so there is nothing to add",
                    word);
    if (!nearest.best)
        nearest.best = library_for_job(arena, word);
    if (!nearest.best && file_exists(word))
        return FAIL(plan->error, STATUS_USAGE, "%s is not a .dsi source%s", word,
                    folder_exists(word) || path_has_extension(word, ".dsj")
                        ? "; name the project with --project"
                        : "");
    return FAIL(plan->error, STATUS_USAGE, "there is no library or file \"%s\"; %s", word,
                nearest.best ? arena_format(arena, "did you mean `dsc add %s`?", nearest.best)
                             : "`dsc add --list` names the libraries");
}

static bool add_one(Plan *plan, const char *word) {
    const char *const path = !path_has_extension(word, ".dsi") ? NULL
                             : file_exists(word)               ? word
                                                 : path_find(plan->arena, plan->folder, word);
    const Asset *const library = library_named(word);
    if (path)
        return add_file(plan, path);
    return library ? plan_library(plan, library, library->name) != NULL
                   : report_unknown(plan, word);
}

bool project_add(Arena *arena, const char *dsj, const Strings *wanted, Additions *additions,
                 Error *error) {
    Plan plan = {.arena = arena, .error = error, .additions = additions};
    *additions = (Additions){0};
    if (!path_has_extension(dsj, ".dsj"))
        return FAIL(error, STATUS_USAGE,
                    "%s stands alone, so it has no list of files; make a project with `dsc new`",
                    dsj);
    if (!plan_start(&plan, dsj))
        return false;
    EACH (const char *const, word, *wanted)
        if (!add_one(&plan, *word))
            return false;
    return plan_check_names(&plan) && plan_carry_out(&plan);
}
