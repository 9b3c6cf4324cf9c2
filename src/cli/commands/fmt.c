#include "cli/compiling.h"
#include "dsc/encoding.h"
#include "dsc/format.h"
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

// The result is in the file's own encoding. An error without a message has been shown.
static bool format_saved(Invocation *call, const char *path, Bytes saved, const Strings *defines,
                         Bytes *result) {
    const Encoding encoding = encoding_detect(saved);
    Diagnostics diagnostics = diagnostics_new(call->arena);
    Bytes text;
    if (!text_from_saved(call->arena, path, saved, &text, &call->error) ||
        !encoding_decode(call->arena, encoding, saved, &text))
        return false;
    const bool formatted = format_source(&diagnostics, path, text, defines, &text);
    report_diagnostics(&diagnostics);
    if (!formatted)
        return fail_quietly(call, STATUS_PROJECT);
    return encoding_encode(call->arena, encoding, text, result) ||
           FAIL(&call->error, STATUS_PROJECT, "%s cannot be written back in its own encoding",
                path);
}

// The umask is for new files, so it is set aside while this one is replaced.
static bool replace_keeping_mode(Invocation *call, const char *path, Bytes contents) {
    struct stat status;
    if (stat(path, &status) != 0)
        return FAIL(&call->error, STATUS_PROJECT, "cannot write %s: %s", path, strerror(errno));
    const mode_t mask = umask(0);
    const bool replaced =
        file_replace(call->arena, path, contents, status.st_mode & 0777, &call->error);
    umask(mask);
    return replaced;
}

static bool format_file(Invocation *call, const char *path, const Strings *defines) {
    Buffer name = {.arena = call->arena};
    Bytes saved;
    Bytes result;
    if (!file_read(call->arena, path, &saved, &call->error) ||
        !format_saved(call, path, saved, defines, &result))
        return false;
    if (bytes_equal(saved, result))
        return true;
    buffer_add_printable(&name, bytes_of(arena_format(call->arena, "%s\n", path)));
    if (flag_given(call, "--check"))
        return print_result(call, &name) && fail_quietly(call, STATUS_PROJECT);
    return replace_keeping_mode(call, path, result) && print_result(call, &name);
}

// One file's trouble does not keep the others from being done.
static bool format_project(Invocation *call, const char *argument, const CompileOptions *options) {
    const char *const path = project_locate(call->arena, argument, &call->error);
    Diagnostics diagnostics = diagnostics_new(call->arena);
    Project project;
    if (!path)
        return false;
    bool went_well = project_read(path, &diagnostics, &project);
    if (!went_well)
        report_diagnostics(&diagnostics);
    const Strings defines = compile_defines(call->arena, &project, options);
    const Strings tests = project_test_files(call->arena, &project);
    EACH (const char *const, test, tests)
        PUSH(call->arena, project.files, *test);
    EACH (const char *const, file, project.files) {
        if (format_file(call, *file, &defines))
            continue;
        if (*call->error.message)
            say("error: %s", call->error.message);
        went_well = false;
    }
    return went_well || fail_quietly(call, STATUS_PROJECT);
}

static bool format_standard_input(Invocation *call, const CompileOptions *options) {
    const Strings defines = compile_defines(call->arena, &(Project){0}, options);
    Buffer out = {.arena = call->arena};
    Bytes saved;
    Bytes result;
    if (!descriptor_read(call->arena, STDIN_FILENO, "the input", &saved, &call->error) ||
        !format_saved(call, "-", saved, &defines, &result))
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
