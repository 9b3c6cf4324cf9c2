// Starting a virtual board, or attaching to a real one.
#include "debugger/core.h"
#include "dsc/host.h"

static void answer_directly(void *context, LinkCommand command, Bytes payload, Reply *reply) {
    Debugger *const debugger = context;
    LinkRequest request = {.command = command, .payload = payload, .reply = debugger->direct_reply};
    const LinkResult result = device_handle(rig_device(debugger->rig), &request);
    *reply = (Reply){.result = result, .payload = {request.reply, request.reply_size}};
}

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
    debugger->connection = (Connection){.path = "the virtual board",
                                        .descriptor = -1,
                                        .direct = answer_directly,
                                        .direct_context = debugger,
                                        .chunk = LINK_CHUNK,
                                        .hello.chunk = LINK_CHUNK};
    return true;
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
    if (!part_id_equal(part_id_of(debugger->compilation->generated.image),
                       connection->hello.parts[PART_PROGRAM]))
        buffer_add_text(&debugger->output, "warning: the board's program was not built from these "
                                           "sources, so lines may not match\n");
    return true;
}

bool debugger_open(Debugger *debugger, Arena *arena, const DebugTarget *target, Error *error) {
    *debugger = (Debugger){.arena = arena,
                           .scratch = arena_like(arena),
                           .connection.descriptor = -1,
                           .output.arena = arena};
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

// If this does not get through, the board resumes by itself after its patience.
void debugger_close(Debugger *debugger) {
    if (debugger->connection.descriptor >= 0 && !debugger->connection.is_gone)
        debugger_request(debugger, LINK_DEBUG_DETACH, (Bytes){0}, &(Error){0});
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
