// Reads a project's .dsj and its dsc.json.
#include "dsc/project/project.h"

#include "dsc/base/names.h"
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "dsc/os/json.h"
#include <stdlib.h>

enum { ALIAS_DIGITS = 6 };

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Project *project;
} Reader;

static const Json *read_json(const Reader *reader, const char *path, const Source **source) {
    Error error;
    Bytes text;
    const Json *const root = text_read(reader->arena, path, &text, &error)
                                 ? json_parse(reader->arena, path, text, &error)
                                 : NULL;
    if (!json_is(root, JSON_OBJECT)) {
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

// The vendor's IDE keeps keys of its own, so only one that looks like a slip is reported.
static void check_spelling(const Reader *reader, const Json *object, const char *key) {
    if (!json_is(object, JSON_OBJECT) || json_member(object, key))
        return;
    JSON_EACH (item, object) {
        Suggestion nearest = {.word = item->key};
        suggestion_offer(&nearest, key);
        if (nearest.best)
            diagnose(reader->diagnostics, DIAG_PROJECT_KEY,
                     project_span(reader->project->source, item->key), "\"%s\" has no effect",
                     item->key)
                ->help = arena_format(reader->arena, "did you mean \"%s\"?", key);
    }
}

static void read_file_entry(const Reader *reader, const Json *entry) {
    Project *const project = reader->project;
    const char *const name = json_is(entry, JSON_TEXT) ? entry->text : json_text(entry, "file", "");
    const Json *const compile = json_member(entry, "compile");
    check_spelling(reader, entry, "compile");
    if (compile && !json_is(compile, JSON_TRUE) && !json_is(compile, JSON_FALSE)) {
        diagnose(reader->diagnostics, DIAG_PROJECT, project_span(project->source, name),
                 "\"compile\" must be true or false, without quotes");
        return;
    }
    if (json_is(compile, JSON_FALSE))
        return;
    const char *const path = *name ? path_find(reader->arena, project->folder, name) : NULL;
    if (path) {
        PUSH(reader->arena, project->files, path);
        return;
    }
    const char *const saved =
        path_find(reader->arena, project->folder, arena_format(reader->arena, "%s.txt", name));
    diagnose(reader->diagnostics, DIAG_PROJECT, project_span(project->source, name),
             *name ? "the project lists %s, which is not in its folder"
                   : "an entry of \"files\" has no \"file\"%s",
             name)
        ->help = saved ? added_txt_advice(reader->arena, saved) : NULL;
}

static void read_web_folder(const Reader *reader, const char *written) {
    Project *const project = reader->project;
    const char *const name = last_name(reader->arena, written);
    if (!*name) {
        // The vendor's paths start at the project's folder, so a lone slash is that folder.
        project->web_folder = *written ? project->folder : NULL;
        return;
    }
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
    const Json *const root = read_json(reader, project->path, &project->source);
    if (!root)
        return;
    const Json *const files = json_member(root, "files");
    check_spelling(reader, root, "files");
    check_spelling(reader, root, "web");
    JSON_EACH (entry, files)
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

static void report_setting(const Reader *reader, const Json *item, const char *expected) {
    diagnose(reader->diagnostics, DIAG_PROJECT, project_span(reader->project->settings, item->key),
             "\"%s\" must be %s", item->key, expected);
}

static void read_names(const Reader *reader, const Json *list, Strings *names) {
    bool sound = json_is(list, JSON_LIST);
    JSON_EACH (item, list) {
        sound = sound && json_is(item, JSON_TEXT);
        if (sound)
            PUSH(reader->arena, *names, item->text);
    }
    if (!sound)
        report_setting(reader, list, "a list of names in quotes");
}

static void read_boards(const Reader *reader, const Json *list) {
    Strings names = {0};
    read_names(reader, list, &names);
    EACH (const char *const, name, names) {
        if (board_named(*name))
            reader->project->boards |= 1U << (board_named(*name) - board_table);
        else
            report_setting(reader, list, "a list from" BOARD_NAMES);
    }
}

static void read_aliases(const Reader *reader, const Json *aliases) {
    if (!json_is(aliases, JSON_OBJECT)) {
        report_setting(reader, aliases, "an object such as {\"V20944\": \"Name\"}");
        return;
    }
    JSON_EACH (item, aliases) {
        const size_t digits = item->key[0] == 'V' ? strspn(item->key + 1, "0123456789") : 0;
        if (!digits || digits > ALIAS_DIGITS || item->key[digits + 1] || !json_is(item, JSON_TEXT))
            report_setting(reader, item, "V and up to six digits, paired with a variable's name");
        else
            PUSH(reader->arena, reader->project->aliases,
                 (Alias){item->text, (uint32_t)strtoul(item->key + 1, NULL, 10)});
    }
}

static void report_unknown_key(const Reader *reader, const char *key) {
    static const char *const keys[] = {"board",   "boards", "defines", "expose",
                                       "aliases", "mqtt",   "encoding"};
    Suggestion nearest = {.word = key};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        suggestion_offer(&nearest, keys[i]);
    diagnose(reader->diagnostics, DIAG_PROJECT_KEY, project_span(reader->project->settings, key),
             "dsc.json has no setting \"%s\"", key)
        ->help =
        nearest.best ? arena_format(reader->arena, "did you mean \"%s\"?", nearest.best) : NULL;
}

static void read_setting(const Reader *reader, const Json *item) {
    Project *const project = reader->project;
    if (strcmp(item->key, "board") == 0) {
        project->board = json_is(item, JSON_TEXT) ? board_named(item->text) : NULL;
        if (!project->board)
            report_setting(reader, item, "one of" BOARD_NAMES);
    } else if (strcmp(item->key, "boards") == 0) {
        read_boards(reader, item);
    } else if (strcmp(item->key, "defines") == 0) {
        read_names(reader, item, &project->defines);
    } else if (strcmp(item->key, "expose") == 0) {
        read_names(reader, item, &project->exposed);
    } else if (strcmp(item->key, "aliases") == 0) {
        read_aliases(reader, item);
    } else if (strcmp(item->key, "encoding") == 0) {
        project->code_page = code_page_named(json_is(item, JSON_TEXT) ? item->text : "");
        if (!project->code_page)
            report_setting(reader, item, CODE_PAGE_NAMES);
    } else if (strcmp(item->key, "mqtt") == 0) {
        if (project->mqtt)
            report_setting(reader, item, "given only once");
        project->mqtt = item;
    } else if (item->key[0] != '$') {
        report_unknown_key(reader, item->key);
    }
}

// dsc.json names the encoding of other files. Its own has to be known before it is read.
static void check_settings_encoding(const Reader *reader, const char *path) {
    SavedText file = {.path = path};
    DecodedText decoded;
    if (reader->project->code_page == CODE_PAGE_WESTERN ||
        !file_read(reader->arena, path, &file.saved, &(Error){0}) ||
        !text_decode(reader->arena, &file, &decoded, &(Error){0}) || !decoded.guess)
        return;
    diagnose(reader->diagnostics, DIAG_ENCODING, project_span(reader->project->settings, "{"),
             "dsc guesses that this file is in %s, and the text on line %u depends on that",
             decoded.guess, decoded.guess_line)
        ->help = "save dsc.json as UTF-8";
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
    const Json *const root = settings ? read_json(&reader, settings, &project->settings) : NULL;
    JSON_EACH (item, root)
        read_setting(&reader, item);
    if (root)
        check_settings_encoding(&reader, settings);
    for (size_t i = 0; i < BOARD_COUNT && !project->board; i++)
        if (find_any_case(project->name, board_table[i].name))
            project->board = &board_table[i];
    return diagnostics->errors == 0;
}
