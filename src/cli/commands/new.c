// `dsc new`: writes a project to start from.
#include "cli/compiling.h"
#include "dsc/characters.h"
#include "dsc/project/starting.h"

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

// `made` gains each folder and file that is created, outermost first.
static bool create_file(Invocation *call, const char *path, Bytes contents, Strings *made) {
    for (size_t length = path_root_length(path) + 1; length <= strlen(path); length++) {
        const char *const step = arena_copy(call->arena, path, length);
        if ((path[length] == '/' || !path[length]) && !file_exists(step))
            PUSH(call->arena, *made, step);
    }
    return folder_create(call->arena, path_folder(call->arena, path), &call->error) &&
           file_replace(call->arena, path, contents, ACCESS_USUAL, &call->error);
}

// Half a project would make the next try fail, as a folder that is not empty.
static void take_back(const Strings *made) {
    for (size_t i = made->count; i > 0; i--)
        if (file_exists(made->items[i - 1]) && os_file_remove(made->items[i - 1]).cause)
            say("warning: %s is left behind", made->items[i - 1]);
}

static bool write_project(Invocation *call, const char *folder, const NewProject *project) {
    Strings made = {0};
    EACH (const NewFile, file, project->files) {
        const char *const path = path_join(call->arena, folder, file->name);
        if (file_exists(path) || create_file(call, path, file->contents, &made))
            continue;
        take_back(&made);
        return false;
    }
    return true;
}

static bool choose_files(Invocation *call, NewProject *project) {
    const char *const example = flag_value(call, "--template");
    if (example)
        return start_from_example(project, example_assets, example, &call->error);
    start_from_scratch(project);
    return true;
}

static bool new_project(Invocation *call) {
    const char *const given = path_from_user(call->arena, operand(call, 0));
    size_t length = strlen(given);
    while (length > 1 && given[length - 1] == '/')
        length--;
    const char *const folder = arena_copy(call->arena, given, length);
    NewProject project = {
        .arena = call->arena, .name = path_name(folder), .board = board_named(DEFAULT_BOARD)};
    if (!is_fit_name(project.name))
        return FAIL(&call->error, STATUS_USAGE,
                    "a project's name cannot start with a dot or hold any of \\:*?\"<>|");
    if (!board_from_flag(call, &project.board) || !choose_files(call, &project) ||
        !check_folder(call, folder) || !write_project(call, folder, &project))
        return false;
    say("made %s for a %s; in that folder, try `dsc test` and `dsc run`", folder,
        project.board->name);
    return true;
}

static const Flag flags[] = {
    {"--board", "NAME", "The board that the project is for"},
    {"--template", "NAME", "Copy this example, such as greenhouse, with its libraries"},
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
