// What the commands that compile share: their flags, their reports and the files that they write.
#include "cli/compiling.h"
#include "dsc/characters.h"

const Flag compile_flags[] = {
    {"--board", "NAME", "The board to compile for"},
    {"-D", "NAME", "Define a symbol for #ifdef"},
    {"-W", "WARNING", "-WNAME or -Wno-NAME for one warning; -Werror fails on any"},
    {"-O0", NULL, "Do not optimise"},
    {NULL, NULL, NULL},
};

bool board_from_flag(Invocation *call, const Board **board) {
    const char *const name = flag_value(call, "--board");
    if (name)
        *board = board_named(name);
    return !name || *board ||
           FAIL(&call->error, STATUS_USAGE, "there is no board \"%s\"; the boards are" BOARD_NAMES,
                name);
}

static bool report_unknown_warning(Invocation *call, const char *name) {
    Suggestion nearest = {.word = name};
    for (size_t i = 0; i < DIAG_COUNT; i++)
        if (diagnostic_table[i].severity == SEVERITY_WARNING)
            suggestion_offer(&nearest, diagnostic_table[i].code);
    return FAIL(&call->error, STATUS_USAGE, "there is no warning \"%s\"%s", name,
                nearest.best ? arena_format(call->arena, "; did you mean %s?", nearest.best) : "");
}

static bool apply_warning_flag(Invocation *call, const char *word, WarningPolicy *policy) {
    const bool is_off = bytes_start_with(bytes_of(word), "no-");
    const char *const name = word + (is_off ? strlen("no-") : 0);
    DiagnosticKind kind = DIAG_COUNT;
    if (strcmp(name, "error") == 0)
        policy->are_errors = !is_off;
    else if (strcmp(name, "all") == 0)
        for (size_t i = 0; i < DIAG_COUNT; i++)
            policy->silenced[i] = is_off;
    else if (diagnostic_kind_named(name, &kind) &&
             diagnostic_table[kind].severity == SEVERITY_WARNING)
        policy->silenced[kind] = is_off;
    else
        return report_unknown_warning(call, name);
    return true;
}

static bool is_symbol(const char *name) {
    while (is_name_character(*name))
        name++;
    return !*name;
}

bool options_from_flags(Invocation *call, Goal goal, CompileOptions *options) {
    *options = (CompileOptions){.goal = goal,
                                .defines = flag_values(call, "-D"),
                                .is_unoptimised = flag_given(call, "-O0")};
    EACH (const char *const, name, options->defines)
        if (!is_symbol(*name))
            return FAIL(&call->error, STATUS_USAGE,
                        "-D takes a name alone, not \"%s\": symbols have no values", *name);
    const Strings warnings = flag_values(call, "-W");
    EACH (const char *const, word, warnings)
        if (!apply_warning_flag(call, *word, &options->warnings))
            return false;
    return board_from_flag(call, &options->board);
}

bool report_diagnostics(const Diagnostics *diagnostics) {
    Buffer text = {.arena = diagnostics->arena};
    diagnostics_write_text(diagnostics, wants_colour(STANDARD_ERROR), &text);
    return !print_bytes(STANDARD_ERROR, buffer_bytes(&text)).cause;
}

bool report_compilation(const Compilation *compilation) {
    const bool is_shown = report_diagnostics(&compilation->diagnostics);
    if (compilation->board_was_guessed)
        say("note: assuming a %s; choose the board with --board or in dsc.json",
            compilation->model.board->name);
    return is_shown;
}

void note_project_above(const char *typed, const char *found) {
    if ((!typed || strcmp(typed, ".") == 0) && bytes_start_with(bytes_of(found), "../"))
        say("note: using the project %s", found);
}

// A source that is a whole program is built by itself when it is named, even if a project lists it.
static bool compile_alone(Invocation *call, const char *dsj, const CompileOptions *options,
                          Compilation *compilation) {
    const char *const source = source_named(call->arena, operand(call, 0));
    if (!source || strcmp(source, dsj) == 0 || options->includes_tests ||
        !compile_project(call->arena, source, options, compilation))
        return false;
    say("note: %s is built alone, with no website; name %s for the whole project", source, dsj);
    return true;
}

bool compile_and_report(Invocation *call, const CompileOptions *options,
                        Compilation **compilation) {
    const char *const path = project_locate(call->arena, operand(call, 0), &call->error);
    *compilation = path ? NEW(call->arena, Compilation) : NULL;
    if (!path)
        return false;
    note_project_above(operand(call, 0), path);
    const bool compiled = compile_alone(call, path, options, *compilation) ||
                          compile_project(call->arena, path, options, *compilation);
    report_compilation(*compilation);
    return compiled || fail_quietly(call, STATUS_PROJECT);
}

const char *named_test_file(const Invocation *call, const Project *project) {
    const char *const named = source_named(call->arena, operand(call, 0));
    const Strings files = named ? project_test_files(call->arena, project) : (Strings){0};
    EACH (const char *const, file, files)
        if (file_is_same(call->arena, *file, named))
            return *file;
    return NULL;
}

bool check_output_path(Invocation *call, const char *flag, const char *path) {
    return !path ||
           !(path_has_extension(path, ".dsj") || path_has_extension(path, ".dsi") ||
             compare_any_case(path_name(path), "dsc.json") == 0) ||
           FAIL(&call->error, STATUS_USAGE,
                "%s %s would put the output in place of a source; name another file", flag, path);
}

bool check_output_flag(Invocation *call, const char *flag) {
    return check_output_path(call, flag, flag_value(call, flag));
}

Bundle bundle_of(Arena *arena, const Compilation *compilation) {
    Buffer json = {.arena = arena};
    debug_info_write(&compilation->generated.debug, &json);
    return (Bundle){.name = compilation->project.name,
                    .board = compilation->model.board,
                    .program = compilation->generated.image,
                    .web = compilation->web,
                    .debug_json = buffer_bytes(&json),
                    .debug = compilation->generated.debug};
}

static bool read_bundle(Invocation *call, const char *path, const Board *wanted, Bundle *bundle) {
    Bytes zip;
    if (!file_read(call->arena, path, &zip, &call->error) ||
        !bundle_unpack(call->arena, path, zip, bundle, &call->error))
        return false;
    if (flag_given(call, "-D") || flag_given(call, "-O0"))
        return FAIL(&call->error, STATUS_USAGE,
                    "%s is already built, so -D and -O0 cannot change it", path);
    return !wanted || wanted == bundle->board ||
           FAIL(&call->error, STATUS_USAGE, "%s was built for a %s, not a %s", path,
                bundle->board->name, wanted->name);
}

bool obtain_bundle(Invocation *call, const Board *board, Bundle *bundle, const char **folder) {
    const char *const path = operand(call, 0);
    CompileOptions options;
    Compilation *compilation = NULL;
    if (!options_from_flags(call, GOAL_BUILD, &options))
        return false;
    if (bundle_is_at(call->arena, path)) {
        *folder = path_folder(call->arena, path);
        return read_bundle(call, path, options.board, bundle);
    }
    if (!options.board)
        options.board = board;
    const bool compiled = compile_and_report(call, &options, &compilation);
    const char *const note = compilation && !flag_given(call, "--board")
                                 ? board_override_note(call->arena, compilation)
                                 : NULL;
    if (note)
        say("note: %s", note);
    if (!compiled)
        return false;
    *folder = path_join(call->arena, compilation->project.folder, "build");
    *bundle = bundle_of(call->arena, compilation);
    return true;
}
