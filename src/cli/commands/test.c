// `dsc test`: runs a project's tests, and writes their reports.
#include "cli/compiling.h"
#include "dsc/base/times.h"
#include "dsc/parts.h"
#include "dsc/tools/testrun.h"

static bool print_outcome(Invocation *call, const TestResult *result) {
    const char *const colour = result->report ? "\033[1;31m" : "\033[32m";
    const bool is_coloured = wants_colour(STANDARD_OUTPUT);
    Buffer text = {.arena = call->arena};
    buffer_format(&text, "%s%s%s %s\n", is_coloured ? colour : "", result->report ? "FAIL" : "ok  ",
                  is_coloured ? "\033[0m" : "", result->name);
    for (Bytes rest = bytes_of(result->report); rest.size;
         rest = bytes_after(rest, bytes_find(rest, '\n') + 1)) {
        buffer_add_text(&text, "     ");
        buffer_add_printable(&text, (Bytes){rest.data, bytes_find(rest, '\n')});
        buffer_add_byte(&text, '\n');
    }
    return print_result(call, &text);
}

// The first run that fails stands for the test.
static TestResult run_with_seeds(Arena *arena, const Compilation *compilation, size_t test,
                                 TestOptions options, uint32_t runs) {
    TestResult result = test_run(arena, compilation, test, &options);
    for (uint32_t run = 1; run < runs && !result.report; run++) {
        options.seed++;
        result = test_run(arena, compilation, test, &options);
    }
    return result;
}

static bool run_chosen(Invocation *call, const Compilation *compilation, const TestOptions *options,
                       uint32_t runs, TestResults *results) {
    const char *const filter = flag_value(call, "--filter");
    const char *const file = named_test_file(call, &compilation->project);
    for (size_t i = 0; i < compilation->tests.count; i++) {
        const Declaration *const function = compilation->tests.items[i];
        const Source *const source =
            sources_find(&compilation->diagnostics.sources, function->span.start);
        if ((filter && !find_any_case(function->name->text, filter)) ||
            (file && strcmp(source->path, file) != 0))
            continue;
        PUSH(call->arena, *results, run_with_seeds(call->arena, compilation, i, *options, runs));
        if (!print_outcome(call, &results->items[results->count - 1]))
            return false;
    }
    return true;
}

static bool write_report(Invocation *call, const char *flag, const Buffer *text) {
    const char *const path = flag_value(call, flag);
    return !path || (folder_create(call->arena, path_folder(call->arena, path), &call->error) &&
                     write_result(call, path, buffer_bytes(text), ACCESS_USUAL));
}

static bool write_reports(Invocation *call, const Compilation *compilation,
                          const TestResults *results, const Coverage *coverage) {
    Buffer junit = {.arena = call->arena};
    Buffer lcov = {.arena = call->arena};
    junit_write(compilation->project.name, results, &junit);
    if (coverage)
        lcov_write(compilation, coverage, &lcov);
    return write_report(call, "--junit", &junit) && write_report(call, "--lcov", &lcov);
}

static bool conclude(Invocation *call, const Compilation *compilation, const TestResults *results) {
    Buffer summary = {.arena = call->arena};
    size_t failures = 0;
    if (!compilation->tests.count)
        return FAIL(&call->error, STATUS_PROJECT,
                    "there are no tests: write a `function test_...()` in a .dsi file in the "
                    "project's tests folder");
    if (!results->count && !flag_given(call, "--filter"))
        return FAIL(&call->error, STATUS_PROJECT, "%s has no `function test_...()`",
                    operand(call, 0));
    if (!results->count)
        return FAIL(&call->error, STATUS_PROJECT, "no test has \"%s\" in its name",
                    flag_value(call, "--filter"));
    EACH (const TestResult, result, *results)
        failures += result->report != NULL;
    buffer_format(&summary, "%zu passed, %zu failed\n", results->count - failures, failures);
    return print_result(call, &summary) && (!failures || fail_quietly(call, STATUS_PROJECT));
}

static bool check_report_flags(Invocation *call) {
    const char *const junit = flag_value(call, "--junit");
    if (junit && flag_is(call, "--lcov", junit) && !names_standard_output(junit))
        return FAIL(&call->error, STATUS_USAGE, "--junit and --lcov cannot both write %s", junit);
    return check_output_flag(call, "--junit") && check_output_flag(call, "--lcov");
}

// Tests in a sub-folder or a .dsi.txt file are not run, which "0 failed" alone would hide.
static bool check_test_folder(Invocation *call, const Project *project) {
    const char *const folder =
        project->source ? path_find(call->arena, project->folder, "tests") : NULL;
    Strings names = {0};
    if (folder && folder_exists(folder) && !folder_list(call->arena, folder, &names, &call->error))
        return false;
    EACH (const char *const, name, names) {
        const char *const path = path_join(call->arena, folder, *name);
        Strings inside = {0};
        if (path_has_extension(path, ".txt") &&
            path_has_extension(path_stem(call->arena, path), ".dsi"))
            say("warning: %s is not run; %s", path, added_txt_advice(call->arena, path));
        if (folder_exists(path) && !folder_list(call->arena, path, &inside, &call->error))
            say("warning: %s", call->error.message);
        EACH (const char *const, file, inside)
            if (path_has_extension(*file, ".dsi") &&
                !strings_contain(&project->files, path_join(call->arena, path, *file)))
                say("warning: %s/%s is not run: only files directly in %s are", path, *file,
                    folder);
    }
    return true;
}

static bool read_options(Invocation *call, TestOptions *options, uint32_t *runs) {
    const char *const limit = flag_value(call, "--limit");
    if (limit && (!parse_duration(limit, &options->limit_us) || !options->limit_us))
        return FAIL(&call->error, STATUS_USAGE,
                    "--limit takes a duration with its unit, such as 90s or 400d, not \"%s\"",
                    limit);
    if (flag_given(call, "--lcov")) {
        options->coverage = NEW(call->arena, Coverage);
        options->coverage->counts = NEW_ARRAY(call->arena, uint64_t, PROGRAM_LIMIT + 1);
    }
    if (!flag_number(call, "--seed", UINT32_MAX, &options->seed) ||
        !flag_number(call, "--runs", UINT32_MAX, runs))
        return false;
    if (!*runs)
        say("warning: each test runs once, even with --runs 0");
    return true;
}

static bool test(Invocation *call) {
    CompileOptions compile;
    Compilation *compilation = NULL;
    TestOptions options = {0};
    TestResults results = {0};
    uint32_t runs = 1;
    if (!check_report_flags(call) || !read_options(call, &options, &runs) ||
        !options_from_flags(call, GOAL_BUILD, &compile))
        return false;
    compile.includes_tests = true;
    // The optimiser drops code that nothing reaches, which is just what coverage should show.
    compile.is_unoptimised |= options.coverage != NULL;
    return compile_and_report(call, &compile, &compilation) &&
           check_test_folder(call, &compilation->project) &&
           run_chosen(call, compilation, &options, runs, &results) &&
           write_reports(call, compilation, &results, options.coverage) &&
           conclude(call, compilation, &results);
}

static const Flag flags[] = {
    {"--filter", "TEXT", "Run only the tests with this in their name"},
    {"--seed", "N", "Vary thread switching and system.Random; 0 is the plain order"},
    {"--runs", "N", "Run each test with this many seeds in a row"},
    {"--limit", "DURATION", "The simulated time that a test may take"},
    {"--junit", "FILE", "Write the results as JUnit XML"},
    {"--lcov", "FILE", "Write line coverage for genhtml"},
    {NULL, NULL, NULL},
};

const Command test_command = {
    .name = "test",
    .operands = "[PROJECT]",
    .summary = "Run the project's tests on a simulated clock",
    .topic = TOPIC_RUNNING,
    .most_operands = 1,
    .flags = {flags, compile_flags},
    .run = test,
};
