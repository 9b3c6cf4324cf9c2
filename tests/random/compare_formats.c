// Runs a project and each of its tests in both formats of bytecode, and fails unless they do the
// same things at the same simulated times, and end the same with a debugger's trap as without. It
// prints how many instructions it compared, and a digest of what they did, by which two builds of
// the VM can be compared.
#include "dsc/checksum.h"
#include "dsc/tools/testrun.h"
#include <stdio.h>
#include <stdlib.h>

enum { RUN_US = 500000 };

// A trap takes another path through the VM, and so does going on after a pause.
typedef enum { WAY_FREE, WAY_TRAPPED, WAY_PAUSING, WAY_COUNT } Way;

typedef struct {
    uint32_t *places; // For each position, its statement's number, doubled, plus 1 at its start.
    bool pauses, has_paused;
    uint64_t digest, instructions;
    uint64_t ending; // The digest of the final state alone.
} Trace;

static void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "%s\n", what);
    exit(EXIT_FAILURE);
}

static void note(Trace *trace, uint64_t value) {
    trace->digest = (trace->digest ^ value) * 0x100000001B3U;
    trace->digest ^= trace->digest >> 32;
}

static uint32_t *places_of(Arena *arena, const Generated *generated) {
    uint32_t *const places = NEW_ARRAY(arena, uint32_t, generated->image.size);
    uint32_t statement = 0;
    EACH (const RoutineInfo, routine, generated->debug.routines) {
        places[routine->start] = 1;
        EACH (const LineInfo, line, routine->lines)
            places[line->position] = 1;
    }
    for (size_t at = 0; at < generated->image.size; at++) {
        statement += places[at];
        places[at] += 2 * statement;
    }
    return places;
}

static bool trap(Machine *machine, void *context) {
    Trace *const trace = context;
    const Thread *const thread = machine->current;
    trace->has_paused = trace->pauses && !trace->has_paused;
    if (trace->has_paused)
        return true;
    trace->instructions++;
    note(trace, machine->now);
    note(trace, trace->places[thread->position]);
    note(trace, thread->frame);
    note(trace, (uint32_t)thread->accumulator);
    return false;
}

static uint64_t digest_of_ending(Rig *rig, RigState state) {
    const Machine *const machine = rig_device(rig)->machine;
    Trace trace = {0};
    note(&trace, state);
    note(&trace, machine->now);
    note(&trace, machine->statements);
    note(&trace, machine->save_due[AREA_EEPROM]);
    note(&trace, machine->save_due[AREA_FLASH]);
    note(&trace, checksum_crc(0, (Bytes){machine->data, machine->globals_end}));
    note(&trace, checksum_crc(0, rig_take_console(rig)));
    return trace.digest;
}

static Trace run(const Compilation *compilation, size_t test, Way way, uint32_t seed) {
    Arena arena = arena_like(compilation->diagnostics.arena);
    Trace trace = {.places = places_of(&arena, &compilation->generated),
                   .pauses = way == WAY_PAUSING};
    Rig *const rig = rig_new(&arena, compilation, test, seed);
    Machine *const machine = rig_device(rig)->machine;
    machine->trap = way == WAY_FREE ? NULL : trap;
    machine->trap_context = &trace;
    RigState state = RIG_PAUSED;
    while ((state = rig_run(rig, RUN_US)) == RIG_PAUSED)
        machine->paused = false;
    trace.ending = digest_of_ending(rig, state);
    note(&trace, trace.ending);
    arena_free(&arena);
    return trace;
}

static void compare(const Compilation *compact, const Compilation *plain, size_t test, Trace *all) {
    uint64_t endings[WAY_COUNT];
    for (Way way = 0; way < WAY_COUNT; way++) {
        const Trace trace = run(compact, test, way, way);
        require(trace.digest == run(plain, test, way, way).digest,
                "the formats behave differently");
        all->instructions += trace.instructions;
        note(all, trace.digest);
        endings[way] = trace.ending;
    }
    // A seed cuts the time slices short, so that threads give way in many more places.
    const Trace unwatched = run(compact, test, WAY_FREE, WAY_TRAPPED);
    note(all, unwatched.digest);
    // A run with pauses may end differently, because the rig delivers what is due at each pause.
    require(unwatched.ending == endings[WAY_TRAPPED], "a trap changes how it ends");
}

static void compare_project(Arena *arena, const char *path, const Board *board) {
    const CompileOptions options = {.goal = GOAL_BUILD, .board = board, .includes_tests = true};
    Compilation compact = {0};
    const char *const project = project_locate(arena, path, &(Error){0});
    require(project && compile_project(arena, project, &options, &compact), "it does not compile");
    Compilation plain = compact;
    require(program_expand(arena, &plain.generated.image, &plain.generated.debug) &&
                !program_is_compact(plain.generated.image),
            "it does not expand");
    DebugInfo debug = plain.generated.debug;
    require(
        bytes_equal(program_compact(arena, plain.generated.image, &debug), compact.generated.image),
        "expanding it loses something");
    Trace all = {0};
    compare(&compact, &plain, NO_TEST, &all);
    for (size_t test = 0; test < compact.tests.count; test++)
        compare(&compact, &plain, test, &all);
    printf("{\"plain\":%zu,\"compact\":%zu,\"instructions\":%llu,\"digest\":\"%llx\"}\n",
           plain.generated.image.size, compact.generated.image.size,
           (unsigned long long)all.instructions, (unsigned long long)all.digest);
}

int main(int count, char **arguments) {
    static Arena arena;
    require(count == 3 && board_named(arguments[2]), "usage: compare-formats PROJECT BOARD");
    compare_project(&arena, arguments[1], board_named(arguments[2]));
    arena_free(&arena);
    return EXIT_SUCCESS;
}
