#include "cli/compiling.h"

static bool check_as_json(Invocation *call, const CompileOptions *options) {
    Compilation *const compilation = NEW(call->arena, Compilation);
    const char *const path = project_locate(call->arena, operand(call, 0), &call->error);
    if (!path && call->error.status == STATUS_USAGE)
        return false;
    if (path) {
        compile_project(call->arena, path, options, compilation);
    } else {
        compilation->diagnostics = diagnostics_new(call->arena);
        project_report(&compilation->diagnostics, call->operands.count ? operand(call, 0) : ".",
                       call->error.message);
    }
    Buffer json = {.arena = call->arena};
    diagnostics_write_json(&compilation->diagnostics, &json);
    return print_result(call, &json) &&
           (!compilation->diagnostics.errors || fail_quietly(call, STATUS_PROJECT));
}

static bool check(Invocation *call) {
    CompileOptions options;
    Compilation *compilation = NULL;
    if (!options_from_flags(call, GOAL_CHECK, &options))
        return false;
    return flag_is(call, "--format", "json") ? check_as_json(call, &options)
                                             : compile_and_report(call, &options, &compilation);
}

static const Flag flags[] = {
    {"--format", "text|json", "How to write the diagnostics"},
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
