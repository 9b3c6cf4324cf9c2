#include "dsc/project.h"

#include "dsc/characters.h"
#include "dsc/encoding.h"
#include "dsc/json.h"
#include "dsc/names.h"
#include <stdlib.h>
#include <strings.h>

enum { ALIAS_DIGITS = 6 };

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Project *project;
} Reader;

static const char *only_project_in(Arena *arena, const char *folder, Error *error) {
    Strings names;
    const char *found = NULL;
    if (!folder_list(arena, folder, &names, error))
        return NULL;
    EACH (const char *const, name, names) {
        if (!path_has_extension(*name, ".dsj"))
            continue;
        if (found) {
            error_set(error, STATUS_USAGE, "%s holds both %s and %s: name the one you mean", folder,
                      found, *name);
            return NULL;
        }
        found = *name;
    }
    if (!found)
        error_set(error, STATUS_PROJECT,
                  "there is no .dsj project in %s: name one, or make one with `dsc new NAME`",
                  strcmp(folder, ".") == 0 ? "this folder" : folder);
    return found ? path_join(arena, folder, found) : NULL;
}

const char *project_locate(Arena *arena, const char *argument, Error *error) {
    if (!argument || folder_exists(argument))
        return only_project_in(arena, argument ? argument : ".", error);
    if (!file_exists(argument))
        error_set(error, STATUS_PROJECT, "there is no file or folder %s", argument);
    else if (path_has_extension(argument, ".dsj") || path_has_extension(argument, ".dsi"))
        return argument;
    else
        error_set(error, STATUS_USAGE, "%s is not a .dsj project, a .dsi source or a folder",
                  argument);
    return NULL;
}

Span project_span(const Source *source, const char *text) {
    const size_t length = strlen(text);
    const uint8_t *const found =
        length ? memmem(source->text.data, source->text.size, text, length) : NULL;
    const uint32_t start = source->base + (found ? (uint32_t)(found - source->text.data) : 0);
    return (Span){start, start + (found ? (uint32_t)length : 0)};
}

void project_report(Diagnostics *diagnostics, const char *path, const char *message) {
    const Source *const source = sources_add(&diagnostics->sources, path, path, bytes_of(""));
    diagnose(diagnostics, DIAG_PROJECT, project_span(source, ""), "%s", message);
}

static const cJSON *read_json(const Reader *reader, const char *path, const Source **source) {
    Error error;
    Bytes text;
    const cJSON *const root = text_read(reader->arena, path, &text, &error)
                                  ? json_parse(reader->arena, path, text, &error)
                                  : NULL;
    if (!cJSON_IsObject(root)) {
        project_report(reader->diagnostics, path,
                       root ? "this file must hold one JSON object, in braces" : error.message);
        return NULL;
    }
    *source = sources_add(&reader->diagnostics->sources, path, path_name(path), text);
    return root;
}

static const char *last_name(Arena *arena, const char *path) {
    size_t end = strlen(path);
    while (end && is_one_of(path[end - 1], "/\\"))
        end--;
    size_t start = end;
    while (start && !is_one_of(path[start - 1], "/\\"))
        start--;
    return arena_copy(arena, path + start, end - start);
}

static void read_file_entry(const Reader *reader, const cJSON *entry) {
    Project *const project = reader->project;
    const char *const name =
        cJSON_IsString(entry) ? entry->valuestring : json_text(entry, "file", "");
    const cJSON *const compile = json_member(entry, "compile");
    if (compile && !cJSON_IsBool(compile)) {
        diagnose(reader->diagnostics, DIAG_PROJECT, project_span(project->source, name),
                 "\"compile\" must be true or false, without quotes");
        return;
    }
    if (cJSON_IsFalse(compile))
        return;
    const char *const path = *name ? path_find(reader->arena, project->folder, name) : NULL;
    if (path)
        PUSH(reader->arena, project->files, path);
    else
        diagnose(reader->diagnostics, DIAG_PROJECT, project_span(project->source, name),
                 *name ? "the project lists %s, which is not in its folder"
                       : "an entry of \"files\" has no \"file\"%s",
                 name);
}

static void read_web_folder(const Reader *reader, const char *written) {
    Project *const project = reader->project;
    const char *const name = last_name(reader->arena, written);
    if (!*name)
        return;
    project->web_folder = path_find(reader->arena, project->folder, written);
    if (project->web_folder && folder_exists(project->web_folder))
        return;
    const char *const beside = path_find(reader->arena, project->folder, name);
    project->web_folder = beside && folder_exists(beside) ? beside : NULL;
    diagnose(reader->diagnostics, DIAG_WEB_FOLDER, project_span(project->source, name),
             "the web folder %s does not exist, so %s", written,
             project->web_folder ? arena_format(reader->arena, "%s is used", beside)
                                 : "the project has no website");
}

static void read_dsj(const Reader *reader) {
    Project *const project = reader->project;
    const cJSON *const root = read_json(reader, project->path, &project->source);
    if (!root)
        return;
    const cJSON *const files = json_member(root, "files");
    const cJSON *entry = NULL;
    cJSON_ArrayForEach (entry, files)
        read_file_entry(reader, entry);
    if (!project->files.count && !reader->diagnostics->errors)
        diagnose(reader->diagnostics, DIAG_PROJECT, project_span(project->source, "\"files\""),
                 "the project lists no file to compile");
    // The name becomes that of the bundle, so it must not lead out of the build folder.
    const char *const name = last_name(reader->arena, json_text(root, "name", ""));
    if (*name && *name != '.')
        project->name = name;
    read_web_folder(reader, json_text(root, "web", ""));
}

static void report_setting(const Reader *reader, const cJSON *item, const char *expected) {
    diagnose(reader->diagnostics, DIAG_PROJECT,
             project_span(reader->project->settings, item->string), "\"%s\" must be %s",
             item->string, expected);
}

static void read_names(const Reader *reader, const cJSON *list, Strings *names) {
    bool sound = cJSON_IsArray(list);
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, list) {
        sound = sound && cJSON_IsString(item);
        if (sound)
            PUSH(reader->arena, *names, item->valuestring);
    }
    if (!sound)
        report_setting(reader, list, "a list of names in quotes");
}

static void read_boards(const Reader *reader, const cJSON *list) {
    Strings names = {0};
    read_names(reader, list, &names);
    EACH (const char *const, name, names) {
        if (board_named(*name))
            reader->project->boards |= 1U << (board_named(*name) - board_table);
        else
            report_setting(reader, list, "a list from" BOARD_NAMES);
    }
}

static void read_aliases(const Reader *reader, const cJSON *aliases) {
    if (!cJSON_IsObject(aliases)) {
        report_setting(reader, aliases, "an object such as {\"V20944\": \"Name\"}");
        return;
    }
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, aliases) {
        const size_t digits = item->string[0] == 'V' ? strspn(item->string + 1, "0123456789") : 0;
        if (!digits || digits > ALIAS_DIGITS || item->string[digits + 1] || !cJSON_IsString(item))
            report_setting(reader, item, "V and up to six digits, paired with a variable's name");
        else
            PUSH(reader->arena, reader->project->aliases,
                 (Alias){item->valuestring, (uint32_t)strtoul(item->string + 1, NULL, 10)});
    }
}

static void report_unknown_key(const Reader *reader, const char *key) {
    static const char *const keys[] = {"board", "boards", "defines", "expose", "aliases"};
    Suggestion nearest = {.word = key};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        suggestion_offer(&nearest, keys[i]);
    diagnose(reader->diagnostics, DIAG_PROJECT_KEY, project_span(reader->project->settings, key),
             "dsc.json has no setting \"%s\"", key)
        ->help =
        nearest.best ? arena_format(reader->arena, "did you mean \"%s\"?", nearest.best) : NULL;
}

static void read_setting(const Reader *reader, const cJSON *item) {
    Project *const project = reader->project;
    if (strcmp(item->string, "board") == 0) {
        project->board = cJSON_IsString(item) ? board_named(item->valuestring) : NULL;
        if (!project->board)
            report_setting(reader, item, "one of" BOARD_NAMES);
    } else if (strcmp(item->string, "boards") == 0) {
        read_boards(reader, item);
    } else if (strcmp(item->string, "defines") == 0) {
        read_names(reader, item, &project->defines);
    } else if (strcmp(item->string, "expose") == 0) {
        read_names(reader, item, &project->exposed);
    } else if (strcmp(item->string, "aliases") == 0) {
        read_aliases(reader, item);
    } else if (item->string[0] != '$') {
        report_unknown_key(reader, item->string);
    }
}

bool project_read(const char *path, Diagnostics *diagnostics, Project *project) {
    const Reader reader = {diagnostics->arena, diagnostics, project};
    *project = (Project){.path = path,
                         .folder = path_folder(reader.arena, path),
                         .name = path_stem(reader.arena, path)};
    if (path_has_extension(path, ".dsj"))
        read_dsj(&reader);
    else
        PUSH(reader.arena, project->files, path);
    const char *const settings = path_find(reader.arena, project->folder, "dsc.json");
    const cJSON *const root = settings ? read_json(&reader, settings, &project->settings) : NULL;
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, root)
        read_setting(&reader, item);
    for (size_t i = 0; i < BOARD_COUNT && !project->board; i++)
        if (strcasestr(project->name, board_table[i].name))
            project->board = &board_table[i];
    return diagnostics->errors == 0;
}
