// `dsc fmt`: formats files, projects or standard input.
#include "cli/compiling.h"
#include "dsc/os/encoding.h"
#include "dsc/tools/formatter.h"

// What a project decides about reading its files.
typedef struct {
    Strings defines;
    CodePage code_page;
} Reading;

// The result is in the file's own encoding. An error without a message has been shown.
static bool format_saved(Invocation *call, const char *path, Bytes saved, const Reading *reading,
                         Bytes *result) {
    const SavedText file = {path, saved, reading->code_page, true};
    Diagnostics diagnostics = diagnostics_new(call->arena);
    DecodedText decoded;
    Bytes text;
    if (!text_decode(call->arena, &file, &decoded, &call->error))
        return false;
    const bool formatted =
        format_source(&diagnostics, path, decoded.text, &reading->defines, &text);
    report_diagnostics(&diagnostics);
    if (!formatted)
        return fail_quietly(call, STATUS_PROJECT);
    return text_encode_as_before(call->arena, &file, &decoded, text, result) ||
           FAIL(&call->error, STATUS_PROJECT, "%s cannot be written back in its own encoding",
                path);
}

static bool format_file(Invocation *call, const char *path, const Reading *reading) {
    Buffer name = {.arena = call->arena};
    Bytes saved;
    Bytes result;
    if (!file_read(call->arena, path, &saved, &call->error) ||
        !format_saved(call, path, saved, reading, &result))
        return false;
    if (bytes_equal(saved, result))
        return true;
    buffer_add_printable(&name, bytes_of(arena_format(call->arena, "%s\n", path)));
    if (flag_given(call, "--check"))
        return print_result(call, &name) && fail_quietly(call, STATUS_PROJECT);
    return file_revise(call->arena, path, saved, result, &call->error) && print_result(call, &name);
}

static Strings files_to_format(Arena *arena, const Project *project, const char *named) {
    Strings files = {0};
    if (named) {
        PUSH(arena, files, named);
        return files;
    }
    const Strings tests = project_test_files(arena, project);
    EACH (const char *const, file, project->files)
        PUSH(arena, files, *file);
    EACH (const char *const, test, tests)
        PUSH(arena, files, *test);
    return files;
}

// One file's trouble does not keep the others from being done.
static bool format_project(Invocation *call, const char *argument, const CompileOptions *options) {
    const char *const path = project_locate(call->arena, argument, &call->error);
    Diagnostics diagnostics = diagnostics_new(call->arena);
    Project project;
    if (!path)
        return false;
    note_project_above(argument, path);
    const char *const named = source_named(call->arena, argument);
    // A fault in the project's list is no reason to fail a file that was named.
    bool went_well =
        project_read(path, &diagnostics, &project) || (named && strcmp(named, path) != 0);
    if (!went_well)
        report_diagnostics(&diagnostics);
    const Reading reading = {compile_defines(call->arena, &project, options), project.code_page};
    const Strings files = files_to_format(call->arena, &project, named);
    EACH (const char *const, file, files) {
        if (format_file(call, *file, &reading))
            continue;
        if (*call->error.message)
            say("error: %s", call->error.message);
        went_well = false;
    }
    if (project.source && !named &&
        !folder_check(call->arena, project.folder, "tests", &call->error))
        return false;
    return went_well || fail_quietly(call, STATUS_PROJECT);
}

static bool format_standard_input(Invocation *call, const CompileOptions *options) {
    const Reading reading = {compile_defines(call->arena, &(Project){0}, options),
                             code_page_near(call->arena, "-")};
    Buffer out = {.arena = call->arena};
    Bytes saved;
    Bytes result;
    if (!input_read(call->arena, &saved, &call->error) ||
        !format_saved(call, "-", saved, &reading, &result))
        return false;
    if (flag_given(call, "--check"))
        return bytes_equal(saved, result) || fail_quietly(call, STATUS_PROJECT);
    buffer_add_bytes(&out, result);
    return print_result(call, &out);
}

static bool fmt(Invocation *call) {
    CompileOptions options;
    bool went_well = true;
    if (!options_from_flags(call, GOAL_CHECK, &options))
        return false;
    if (call->operands.count == 1 && strcmp(operand(call, 0), "-") == 0)
        return format_standard_input(call, &options);
    for (size_t i = 0; i < MAX(call->operands.count, 1); i++) {
        if (format_project(call, operand(call, i), &options))
            continue;
        if (*call->error.message)
            return false;
        went_well = false;
    }
    return went_well || fail_quietly(call, STATUS_PROJECT);
}

static const Flag flags[] = {
    {"--check", NULL, "Change nothing: list the files that differ, and fail if any do"},
    {"--board", "NAME", "The board for which the files must parse"},
    {"-D", "NAME", "Define a symbol for #ifdef"},
    {NULL, NULL, NULL},
};

const Command fmt_command = {
    .name = "fmt",
    .operands = "[PROJECT or FILE...]",
    .summary = "Indent and space the sources; - filters standard input",
    .topic = TOPIC_PROJECT,
    .most_operands = ANY_NUMBER,
    .flags = {flags},
    .run = fmt,
};
