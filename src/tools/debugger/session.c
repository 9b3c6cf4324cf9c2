// Opens and closes a debugging session, by starting a virtual board or attaching to a real one.
#include "dsc/ports/virtual.h"
#include "dsc/tools/finder.h"
#include "tools/debugger/core.h"

bool debugger_request(Debugger *debugger, LinkCommand command, Bytes payload, Error *error) {
    return connection_request(&debugger->connection, command, payload, &(Reply){0}, error);
}

static bool compile(Debugger *debugger, const DebugTarget *target, const Board *board,
                    Error *error) {
    const char *const path = project_locate(debugger->arena, target->project, error);
    CompileOptions options = target->options;
    if (!path)
        return false;
    options.goal = GOAL_BUILD;
    options.includes_tests = target->test;
    options.board = options.board ? options.board : board;
    debugger->compilation = NEW(debugger->arena, Compilation);
    if (compile_project(debugger->arena, path, &options, debugger->compilation))
        return true;
    diagnostics_write_text(&debugger->compilation->diagnostics, false, &debugger->output);
    return FAIL(error, STATUS_PROJECT, "%s has errors", path);
}

static bool find_test(const Debugger *debugger, const char *name, size_t *test, Error *error) {
    const Declarations *const tests = &debugger->compilation->tests;
    Suggestion nearest = {.word = name};
    for (*test = 0; *test < tests->count; ++*test) {
        const char *const whole = tests->items[*test]->name->text;
        if (strcmp(whole, name) == 0 || strcmp(whole + strlen("test_"), name) == 0)
            return true;
        suggestion_offer(&nearest, whole);
    }
    return FAIL(error, STATUS_PROJECT, "there is no test %s%s", name,
                nearest.best ? arena_format(debugger->arena, "; did you mean %s?", nearest.best)
                             : "");
}

static bool launch(Debugger *debugger, const DebugTarget *target, Error *error) {
    size_t test = NO_TEST;
    if (!compile(debugger, target, NULL, error) ||
        (target->test && !find_test(debugger, target->test, &test, error)))
        return false;
    debugger->info = debugger->compilation->generated.debug;
    debugger->rig = rig_new(debugger->arena, debugger->compilation, test, target->seed);
    debugger->connection = (Connection){.arena = debugger->arena,
                                        .path = "the virtual board",
                                        .stream = virtual_line_new(debugger->arena, debugger->rig)};
    return connection_start(&debugger->connection, SILENCE_LIMIT_MS, error);
}

// An upload may have put the program in format 1.
static bool board_holds(Arena *arena, const Hello *hello, Generated built) {
    return part_id_equal(part_id_of(built.image), hello->parts[PART_PROGRAM]) ||
           (program_expand(arena, &built.image, &built.debug) &&
            part_id_equal(part_id_of(built.image), hello->parts[PART_PROGRAM]));
}

// The board's own names and lines are what count. The project only supplies source text.
static bool attach(Debugger *debugger, const DebugTarget *target, Error *error) {
    Connection *const connection = &debugger->connection;
    const char *const port = target->port ? target->port : find_board(debugger->arena, error);
    if (target->test)
        return FAIL(error, STATUS_USAGE,
                    "a test runs on a virtual board, so it cannot be debugged on a port");
    if (!port || !connection_open(connection, debugger->arena, port, error) ||
        !connection_read_symbols(connection, &debugger->info, error))
        return false;
    if (!target->project && !project_locate(debugger->arena, NULL, error))
        return true;
    if (!compile(debugger, target, board_with_id(connection->hello.board), error))
        return false;
    const char *const note = board_override_note(debugger->arena, debugger->compilation);
    if (note && !target->options.board)
        buffer_format(&debugger->output, "note: %s\n", note);
    if (!board_holds(debugger->arena, &connection->hello, debugger->compilation->generated))
        buffer_add_text(&debugger->output, "warning: the board's program was not built from these "
                                           "sources, so lines may not match\n");
    return true;
}

bool debugger_open(Debugger *debugger, Arena *arena, const DebugTarget *target, Error *error) {
    *debugger = (Debugger){.arena = arena, .scratch = arena_like(arena), .output.arena = arena};
    if (!(target->attaches ? attach : launch)(debugger, target, error))
        return false;
    debugger->connection.arena = &debugger->scratch;
    // A debugger that vanished a moment ago may have left its breakpoints.
    if (!debugger_request(debugger, LINK_DEBUG_DETACH, (Bytes){0}, error) ||
        !debugger_pause(debugger, error))
        return false;
    debugger->halt = HALT_ENTRY;
    return true;
}

void debugger_close(Debugger *debugger) {
    connection_close(&debugger->connection);
    arena_free(&debugger->scratch);
}

void debugger_tidy(Debugger *debugger) {
    arena_free(&debugger->scratch);
}

const Source *debugger_source(const Debugger *debugger, const RoutineInfo *routine) {
    return debugger->compilation ? compilation_source(debugger->compilation,
                                                      debugger->info.files.items[routine->file])
                                 : NULL;
}
