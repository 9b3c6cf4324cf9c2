// Makes a new project from an example, with its libraries copied in so that it stands alone.
#include "dsc/base/buffer.h"
#include "dsc/base/paths.h"
#include "dsc/os/json.h"
#include "dsc/sema/libraries.h"
#include "project/new_files.h"

typedef struct {
    const char *name;
    const Json *dsj, *settings;
} Example;

typedef VECTOR(Example) Examples;

static Bytes file_of(Arena *arena, const Asset *assets, const char *example, const char *name) {
    return asset_named(assets, path_join(arena, example, name));
}

static bool read_examples(Arena *arena, const Asset *assets, Examples *examples, Error *error) {
    for (const Asset *asset = assets; asset->name; asset++) {
        if (!path_has_extension(asset->name, ".dsj"))
            continue;
        Example example = {.name = path_stem(arena, asset->name)};
        const Bytes settings = file_of(arena, assets, example.name, "dsc.json");
        example.dsj =
            json_parse_object(arena, asset->name, (Bytes){asset->data, asset->size}, error);
        example.settings =
            example.dsj ? json_parse_object(arena, "dsc.json", settings, error) : NULL;
        if (!example.settings)
            return false;
        PUSH(arena, *examples, example);
    }
    return true;
}

static bool serves(const Example *example, const Board *board) {
    const Json *const boards = json_member(example->settings, "boards");
    JSON_EACH (each, boards)
        if (board_named(each->text) == board)
            return true;
    return !boards;
}

// Each name follows a space.
static const char *names_that_serve(const NewProject *project, const Examples *examples) {
    Buffer names = {.arena = project->arena};
    EACH (const Example, example, *examples)
        if (serves(example, project->board))
            buffer_format(&names, " %s", example->name);
    return buffer_text(&names);
}

// Changes the value of "board", and keeps the rest as it was written.
static Bytes settings_for_board(const NewProject *project, const Example *example, Bytes text) {
    const char *const start = (const char *)text.data;
    const char *const key = strstr(start, "\"board\"");
    const char *const old = json_text(example->settings, "board", "");
    const char *const value = key ? strstr(key, old) : NULL;
    return value ? bytes_of(arena_format(project->arena, "%.*s%s%s", (int)(value - start), start,
                                         project->board->name, value + strlen(old)))
                 : text;
}

// An example lists a library by its place in dsc's tree.
static const Asset *listed_library(const char *file) {
    return bytes_start_with(bytes_of(file), "../lib/") ? library_named(path_name(file)) : NULL;
}

// A source of the example's own gives way to a library that has its name.
static const char *name_in_copy(Arena *arena, const Example *example, const char *file) {
    JSON_EACH (entry, json_member(example->dsj, "files")) {
        const Asset *const library = listed_library(json_text(entry, "file", ""));
        if (library && strcmp(library->name, file) == 0)
            return arena_format(arena, "own_%s", file);
    }
    return file;
}

// The sources keep their order, on which the places of a stock board's settings depend.
static void list_sources(NewProject *project, const Example *example) {
    Strings sources = {0};
    JSON_EACH (entry, json_member(example->dsj, "files")) {
        const char *const file = json_text(entry, "file", "");
        const Asset *const library = listed_library(file);
        if (library)
            new_file(project, library->name, library_text(library));
        PUSH(project->arena, sources,
             library ? library->name : name_in_copy(project->arena, example, file));
    }
    new_project_files(project, &sources, *json_text(example->dsj, "web", ""));
}

static void copy_files(NewProject *project, const Asset *assets, const Example *example) {
    const char *const folder = path_join(project->arena, example->name, "");
    for (const Asset *asset = assets; asset->name; asset++) {
        if (!bytes_start_with(bytes_of(asset->name), folder) ||
            path_has_extension(asset->name, ".dsj"))
            continue;
        const char *const name = asset->name + strlen(folder);
        const Bytes text = {asset->data, asset->size};
        new_file(project, name_in_copy(project->arena, example, name),
                 strcmp(name, "dsc.json") == 0 ? settings_for_board(project, example, text) : text);
    }
}

bool start_from_example(NewProject *project, const Asset *examples, const char *name,
                        Error *error) {
    Examples all = {0};
    if (!read_examples(project->arena, examples, &all, error))
        return false;
    EACH (const Example, example, all) {
        if (compare_any_case(example->name, name) != 0)
            continue;
        if (!serves(example, project->board))
            return FAIL(error, STATUS_USAGE,
                        "the template %s cannot serve a %s; those that can are%s", example->name,
                        project->board->name, names_that_serve(project, &all));
        list_sources(project, example);
        copy_files(project, examples, example);
        return true;
    }
    return FAIL(error, STATUS_USAGE, "there is no template \"%s\"; those for a %s are%s", name,
                project->board->name, names_that_serve(project, &all));
}
