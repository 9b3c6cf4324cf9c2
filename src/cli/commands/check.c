// `dsc check`: reports a project's errors and warnings, or explains one.
#include "cli/compiling.h"

static bool explain(Invocation *call, const char *code) {
    Buffer text = {.arena = call->arena};
    DiagnosticKind kind = DIAG_COUNT;
    Suggestion nearest = {.word = code};
    for (size_t i = 0; i < DIAG_COUNT; i++)
        suggestion_offer(&nearest, diagnostic_table[i].code);
    if (!diagnostic_kind_named(code, &kind))
        return FAIL(&call->error, STATUS_USAGE, "there is no diagnostic \"%s\"%s", code,
                    nearest.best ? arena_format(call->arena, "; did you mean %s?", nearest.best)
                                 : "");
    buffer_format(&text, "%s (%s)\n\n%s\n", code, severity_name(diagnostic_table[kind].severity),
                  diagnostic_table[kind].explanation);
    if (diagnostic_table[kind].severity == SEVERITY_WARNING)
        buffer_format(&text,
                      "\nTurn it off with -Wno-%s, or for one line with `; dsc: allow %s`.\n", code,
                      code);
    return print_result(call, &text);
}

// Whether the operand is one of the project's tests, or their folder.
static bool names_tests(const Invocation *call, const char *dsj) {
    Arena *const arena = call->arena;
    const char *const typed = path_from_user(arena, operand(call, 0));
    if (!typed || strcmp(typed, dsj) == 0)
        return false;
    Diagnostics ignored = diagnostics_new(arena);
    Project project;
    project_read(dsj, &ignored, &project);
    const char *const folder = path_find(arena, path_folder(arena, dsj), "tests");
    return named_test_file(call, &project) || (folder && file_is_same(arena, typed, folder));
}

// A program that reads the output gets a missing project as a diagnostic like any other.
static bool collect(Invocation *call, CompileOptions *options, Compilation *compilation) {
    const char *const path = project_locate(call->arena, operand(call, 0), &call->error);
    if (!path && call->error.status == STATUS_USAGE)
        return false;
    compilation->diagnostics = diagnostics_new(call->arena);
    if (path) {
        note_project_above(operand(call, 0), path);
        options->includes_tests = names_tests(call, path);
    }
    if (!path)
        project_report(&compilation->diagnostics, call->operands.count ? operand(call, 0) : ".",
                       call->error.message);
    else if (flag_given(call, "--all-boards"))
        check_all_boards(call->arena, path, options, &compilation->diagnostics);
    else
        compile_project(call->arena, path, options, compilation);
    return true;
}

static bool check(Invocation *call) {
    Compilation *const compilation = NEW(call->arena, Compilation);
    Buffer out = {.arena = call->arena};
    CompileOptions options;
    if (flag_given(call, "--explain"))
        return explain(call, flag_value(call, "--explain"));
    if (flag_given(call, "--all-boards") && flag_given(call, "--board"))
        return FAIL(&call->error, STATUS_USAGE, "give --board or --all-boards, not both");
    if (!options_from_flags(call, GOAL_CHECK, &options) || !collect(call, &options, compilation))
        return false;
    if (flag_is(call, "--format", "json"))
        diagnostics_write_json(&compilation->diagnostics, &out);
    else if (flag_is(call, "--format", "sarif"))
        diagnostics_write_sarif(&compilation->diagnostics, &out);
    else if (!report_compilation(compilation))
        return fail_quietly(call, STATUS_PROJECT);
    return print_result(call, &out) &&
           (!compilation->diagnostics.errors || fail_quietly(call, STATUS_PROJECT));
}

static const Flag flags[] = {
    {"--format", "text|json|sarif", "How to write the diagnostics"},
    {"--all-boards", NULL, "Check for every board, or those that dsc.json lists"},
    {"--explain", "CODE", "Say what a diagnostic means, and check nothing"},
    {NULL, NULL, NULL},
};

const Command check_command = {
    .name = "check",
    .operands = "[PROJECT]",
    .summary = "Report errors and warnings, and write nothing",
    .topic = TOPIC_PROJECT,
    .most_operands = 1,
    .flags = {flags, compile_flags},
    .run = check,
};
