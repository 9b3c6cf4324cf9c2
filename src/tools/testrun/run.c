// Runs one test on a fresh board, and describes how it failed.
#include "dsc/calendar.h"
#include "dsc/characters.h"
#include "tools/testrun/rig.h"

#define DEFAULT_LIMIT_US SECONDS_IN_US(31 * SECONDS_PER_DAY)
// Idle time is skipped but busy time has to be run, so a board that is never idle gets less.
#define BUSY_LIMIT_US SECONDS_IN_US(2 * SECONDS_PER_HOUR)

// The step is no round number, so that a timer thread is not found running after every step.
enum { STEP_OF_RUN_US = 1000537, CALLERS_SHOWN = 8, CONSOLE_SHOWN = 2000 };

const char *simulated_time_text(Arena *arena, uint64_t us) {
    const unsigned long long seconds = us / SECONDS_IN_US(1);
    return arena_format(arena, "%llu:%02llu:%02llu.%03llu", seconds / SECONDS_PER_HOUR,
                        seconds / 60 % 60, seconds % 60, (unsigned long long)(us / 1000 % 1000));
}

static bool count_instruction(Machine *machine, void *coverage) {
    ((Coverage *)coverage)->counts[machine->current->position]++;
    return false;
}

static RigState run_within_limit(Rig *rig, uint64_t limit_us) {
    const Machine *const machine = rig_device(rig)->machine;
    const uint64_t end = limit_us ? limit_us : DEFAULT_LIMIT_US;
    RigState state = RIG_RUNNING;
    for (uint64_t rested_at = 0; state == RIG_RUNNING;) {
        if (rig_now(rig) >= end || (!limit_us && rig_now(rig) - rested_at > BUSY_LIMIT_US))
            rig_fail(rig, "the test passed its limit of simulated time; --limit sets another");
        state = rig_run(rig, MIN(rig_now(rig) + STEP_OF_RUN_US, end));
        if (machine_next_due(machine) > machine->now)
            rested_at = rig_now(rig);
    }
    return state;
}

static Bytes line_text(const Source *source, uint32_t line) {
    Bytes rest = source->text;
    while (--line)
        rest = bytes_after(rest, bytes_find(rest, '\n') + 1);
    while (rest.size && is_one_of(rest.data[0], " \t"))
        rest = bytes_after(rest, 1);
    return (Bytes){rest.data, bytes_find(rest, '\n')};
}

static void write_places(const Compilation *compilation, const TestFailure *failure, Buffer *out) {
    const DebugInfo *const info = &compilation->generated.debug;
    for (size_t i = 0; i < MIN(failure->positions.count, CALLERS_SHOWN); i++) {
        const RoutineInfo *const routine = routine_at(info, failure->positions.items[i]);
        const Source *const source =
            routine ? compilation_source(compilation, info->files.items[routine->file]) : NULL;
        if (!source || strcmp(routine->name, TEST_THREAD) == 0)
            continue;
        const uint32_t line = statement_at(routine, failure->positions.items[i]).line;
        const Bytes text = line_text(source, line);
        if (i)
            buffer_format(out, "%s:%u: called from %s\n", source->path, line, routine->name);
        else
            buffer_format(out, "%s:%u: %s\n    %.*s\n", source->path, line, failure->message,
                          (int)text.size, (const char *)text.data);
    }
    if (!out->size)
        buffer_format(out, "%s\n", failure->message);
}

static void describe_failure(Arena *arena, const Compilation *compilation, Rig *rig,
                             TestResult *result) {
    const Bytes console = rig_take_console(rig);
    Buffer report = {.arena = arena};
    write_places(compilation, rig_failure(rig), &report);
    result->summary = arena_copy(arena, report.data, bytes_find(buffer_bytes(&report), '\n'));
    buffer_format(&report, "at %s of simulated time, with --seed %u\n",
                  simulated_time_text(arena, result->simulated_us), result->seed);
    if (rig->refusal.size)
        buffer_format(&report, "the website's last complaint: %s\n", buffer_text(&rig->refusal));
    if (rig->has_cut_a_save)
        buffer_add_text(&report,
                        "the power was cut before the latest settings were saved, which takes up "
                        "to 320 ms for EEPROM and 5 s for flash; sleep first to keep them\n");
    if (console.size)
        buffer_add_text(&report, "the console ended with:\n");
    buffer_add_console(&report,
                       bytes_after(console, console.size - MIN(console.size, CONSOLE_SHOWN)));
    result->report = buffer_text(&report);
}

TestResult test_run(Arena *arena, const Compilation *compilation, size_t test,
                    const TestOptions *options) {
    const Declaration *const function = compilation->tests.items[test];
    const uint64_t started = os_monotonic_us();
    TestResult result = {
        .name = function->name->text,
        .file = sources_find(&compilation->diagnostics.sources, function->span.start)->name,
        .seed = options->seed};
    Arena board_arena = arena_like(arena);
    Rig *const rig = rig_new(&board_arena, compilation, test, options->seed);
    rig_device(rig)->machine->trap = options->coverage ? count_instruction : NULL;
    rig_device(rig)->machine->trap_context = options->coverage;
    const RigState state = run_within_limit(rig, options->limit_us);
    result.simulated_us = rig_now(rig);
    if (state != RIG_PASSED)
        describe_failure(arena, compilation, rig, &result);
    arena_free(&board_arena);
    result.real_us = os_monotonic_us() - started;
    return result;
}
