// `dsc upload`: sends a project to one or more boards. Each has a thread and an arena to itself,
// and boards of one model share a build.
#include "cli/compiling.h"
#include "cli/uploading.h"
#include "dsc/tools/finder.h"

typedef struct {
    Invocation call; // A copy, with the board's own arena.
    Arena arena;
    Connection connection;
    const Bundle *bundle;
    const char *folder;
    bool is_alone;
    UploadOutcome outcome;
} Target;

typedef struct {
    Target *items;
    size_t count;
} Fleet;

typedef struct {
    bool was_tried;
    Bundle bundle;
    const char *folder;
    Error error;
} Build;

// Does a board's next step, unless it has failed: take its port, greet it, or upload.
static void advance(void *context) {
    Target *const target = context;
    jmp_buf exhausted;
    if (target->outcome.error.status)
        return;
    target->arena.on_exhausted = &exhausted;
    if (setjmp(exhausted))
        error_set(&target->outcome.error, STATUS_PROJECT, "there is not enough memory");
    else if (!target->connection.stream)
        connection_take_port(&target->connection, &target->arena, target->outcome.port,
                             &target->outcome.error);
    else if (!target->bundle)
        connection_start(&target->connection, SILENCE_LIMIT_MS, &target->outcome.error);
    else
        target->outcome = upload_as_asked(&target->call, &target->connection, target->bundle,
                                          target->folder, target->is_alone);
}

static void advance_all(Fleet fleet) {
    os_run_together(advance, fleet.items, fleet.count, sizeof *fleet.items);
}

// At a terminal ssh may ask for passwords, and the user can answer only one at a time.
static void take_ports(Fleet fleet) {
    if (os_is_terminal(STANDARD_INPUT) || os_is_terminal(STANDARD_ERROR))
        EACH (Target, target, fleet)
            advance(target);
    else
        advance_all(fleet);
}

static void give_bundle(Invocation *call, Target *target, Build *builds) {
    const Board *const board = board_with_id(target->connection.hello.board);
    Build *const build =
        &builds[board && !flag_given(call, "--board") ? board - board_table : BOARD_COUNT];
    if (!build->was_tried && !obtain_bundle(call, board, &build->bundle, &build->folder))
        build->error = call->error;
    build->was_tried = true;
    target->outcome.error = build->error;
    target->outcome.hello = target->connection.hello;
    target->bundle = &build->bundle;
    target->folder = build->folder;
}

static bool report(Invocation *call, Fleet fleet) {
    const bool is_json = flag_is(call, "--format", "json");
    Buffer out = {.arena = call->arena};
    Status worst = STATUS_OK;
    buffer_add_text(&out, is_json ? "{\"boards\":[" : "");
    EACH (const Target, target, fleet) {
        const Error *const error = &target->outcome.error;
        worst = MAX(worst, error->status);
        if (*error->message)
            say("error: %s", error->message);
        if (is_json) {
            buffer_add_separator(&out);
            outcome_write_json(&target->outcome, &out);
        } else if (!error->status || !target->is_alone) {
            outcome_write_text(&target->outcome, &out);
        }
    }
    buffer_add_text(&out, is_json ? "]}\n" : "");
    return print_result(call, &out) && (worst == STATUS_OK || fail_quietly(call, worst));
}

static Fleet gather_fleet(Invocation *call) {
    const Strings ports = flag_values(call, "--port");
    const Fleet fleet = {NEW_ARRAY(call->arena, Target, MAX(ports.count, 1)), MAX(ports.count, 1)};
    for (size_t i = 0; i < fleet.count; i++) {
        Target *const target = &fleet.items[i];
        *target = (Target){.call = *call, .is_alone = fleet.count == 1};
        target->call.arena = &target->arena;
        target->outcome.port = ports.count ? ports.items[i] : find_board(call->arena, &call->error);
        if (!target->outcome.port)
            target->outcome.error = call->error;
    }
    return fleet;
}

// What is wrong with the command line is said before any board is disturbed.
static bool check_request(Invocation *call) {
    const char *const path = operand(call, 0);
    const Strings ports = flag_values(call, "--port");
    CompileOptions options;
    EACH (const char *const, port, ports)
        if (!port_check_name(call->arena, *port, &call->error))
            return false;
    if (flag_given(call, "--firmware") && flag_given(call, "--no-firmware"))
        return FAIL(&call->error, STATUS_USAGE,
                    "--firmware and --no-firmware contradict each other");
    return options_from_flags(call, GOAL_BUILD, &options) &&
           (bundle_is_at(call->arena, path) || project_locate(call->arena, path, &call->error));
}

static bool upload_to_fleet(Invocation *call) {
    if (!check_request(call))
        return false;
    const Fleet fleet = gather_fleet(call);
    Build *const builds = NEW_ARRAY(call->arena, Build, BOARD_COUNT + 1);
    take_ports(fleet);
    advance_all(fleet);
    EACH (Target, target, fleet)
        if (!target->outcome.error.status)
            give_bundle(call, target, builds);
    advance_all(fleet);
    const bool succeeded = report(call, fleet);
    EACH (Target, target, fleet) {
        connection_close(&target->connection);
        arena_free(&target->arena);
    }
    return succeeded;
}

static const Flag flags[] = {
    {"--port", "PATH", "A board's serial port, or ssh://HOST; repeat it to update several"},
    {"--format", "text|json", "How to write the result"},
    {NULL, NULL, NULL},
};

const Command upload_command = {
    .name = "upload",
    .operands = "[PROJECT or BUNDLE]",
    .summary = "Send firmware, program and website to a board, keeping its settings",
    .topic = TOPIC_BOARD,
    .most_operands = 1,
    .flags = {flags, upload_flags, compile_flags},
    .run = upload_to_fleet,
};
