// An equation, which users type into a web page. One that is malformed must be false.
#include "support/fuzz.h"

enum { EQUATION_SIZE = 400, STEP_LIMIT_US = 5000 };

static const Compilation *evaluator(const Arena *parent) {
    static const char source[] =
        "string e[400] int32 go int32 wrong int32 c int16 dsx[64] digitalport R 1\n"
        "setcounters c c c c c c c c\nsetpingtimers c c c c\nsetkoutputs c\nsetdsxinputs dsx\n"
        "thread T(go) go = 0 for c = 1 to 3 if e.BooleanEval() and e.IsBool() == 0 wrong = 1\nR = "
        "c & 1 dsx[2] = c * 300 next endthread\n"
        "thread main(const) threadstart T endthread";
    static Compilation program;
    static Arena arena;
    CompileOptions options = {.goal = GOAL_BUILD};
    if (program.generated.image.size)
        return &program;
    arena = arena_like(parent);
    PUSH(&arena, options.overlays, (Overlay){"tests/fuzz/unsaved.dsi", bytes_of(source)});
    fuzz_require(compile_project(&arena, options.overlays.items[0].path, &options, &program));
    return &program;
}

void fuzz_one(Arena *arena, Bytes input) {
    const Compilation *const program = evaluator(arena);
    const VariableInfo *const globals = program->generated.debug.globals.items;
    Machine *const machine =
        &fuzz_run(arena, program->model.board, program->generated.image)->machine;
    machine_store_value(machine, &globals[0], (Bytes){input.data, MIN(input.size, EQUATION_SIZE)});
    machine_store_value(machine, &globals[1], bytes_of("1"));
    machine_run(machine, machine->now + STEP_LIMIT_US);
    fuzz_require(!get32(machine_peek(machine, globals[1].address, 4).data) &&
                 !get32(machine_peek(machine, globals[2].address, 4).data));
}
