#include "cli/compiling.h"
#include "dsc/assets.h"
#include "dsc/characters.h"

// The vendor's IDE is a Windows program, so names keep to what Windows allows.
static bool is_fit_name(const char *name) {
    for (const char *at = name; *at; at++)
        if ((uint8_t)*at < ' ' || is_one_of(*at, "\\:*?\"<>|"))
            return false;
    return *name && *name != '.';
}

static bool check_folder(Invocation *call, const char *folder) {
    Strings names = {0};
    if (file_exists(folder) && !folder_list(call->arena, folder, &names, &call->error))
        return false;
    return !names.count ||
           FAIL(&call->error, STATUS_PROJECT, "%s already exists and is not empty", folder);
}

static bool write_project(Invocation *call, const char *folder, const char *name,
                          const Board *board) {
    Arena *const arena = call->arena;
    const char *const dsj =
        arena_format(arena,
                     "{\"web\":\"\\/"
                     "webpage\",\"name\":\"%s\",\"files\":[{\"file\":\"%s.dsi\",\"compile\":true}],"
                     "\"active\":\"%s.dsi\",\"version\":\"1\",\"editors\":[\"%s.dsi,0\"]}",
                     name, name, name, name);
    const struct {
        const char *name;
        Bytes contents;
    } files[] = {
        {arena_format(arena, "%s.dsj", name), bytes_of(dsj)},
        {arena_format(arena, "%s.dsi", name), asset_named(template_assets, "program.dsi")},
        {"dsc.json", bytes_of(arena_format(arena, "{\n  \"board\": \"%s\"\n}\n", board->name))},
        {"webpage/index.htm", asset_named(template_assets, "index.htm")},
        {"tests/lamp.dsi", asset_named(template_assets, "lamp.dsi")},
        {".gitignore", bytes_of("build/\n")},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const char *const path = path_join(arena, folder, files[i].name);
        if (!file_exists(path) &&
            !(folder_create(arena, path_folder(arena, path), &call->error) &&
              file_replace(arena, path, files[i].contents, 0666, &call->error)))
            return false;
    }
    return true;
}

static bool new_project(Invocation *call) {
    size_t length = strlen(operand(call, 0));
    while (length > 1 && operand(call, 0)[length - 1] == '/')
        length--;
    const char *const folder = arena_copy(call->arena, operand(call, 0), length);
    const Board *board = board_named(DEFAULT_BOARD);
    if (!is_fit_name(path_name(folder)))
        return FAIL(&call->error, STATUS_USAGE,
                    "a project's name cannot start with a dot or hold any of \\:*?\"<>|");
    if (!board_from_flag(call, &board) || !check_folder(call, folder) ||
        !write_project(call, folder, path_name(folder), board))
        return false;
    say("made %s for a %s; in that folder, try `dsc test` and `dsc run`", folder, board->name);
    return true;
}

static const Flag flags[] = {
    {"--board", "NAME", "The board that the project is for"},
    {NULL, NULL, NULL},
};

const Command new_command = {
    .name = "new",
    .operands = "NAME",
    .summary = "Start a project, which the vendor's IDE also opens",
    .topic = TOPIC_PROJECT,
    .least_operands = 1,
    .most_operands = 1,
    .flags = {flags},
    .run = new_project,
};
