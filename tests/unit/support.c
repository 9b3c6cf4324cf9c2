// Compiles and boots programs for the unit tests.
#include "support.h"

// Criterion gives each test a process of its own.
Arena *test_arena(void) {
    static Arena arena;
    return &arena;
}

Compilation *try_compiling(const char *source, bool optimises) {
    static const char path[] = "tests/unit/unsaved.dsi";
    CompileOptions options = {
        .goal = GOAL_BUILD, .board = board_named("dS2824"), .is_unoptimised = !optimises};
    PUSH(test_arena(), options.overlays, (Overlay){path, bytes_of(source)});
    Compilation *const compilation = NEW(test_arena(), Compilation);
    compile_project(test_arena(), path, &options, compilation);
    return compilation;
}

Compilation *compiled(const char *source) {
    Compilation *const compilation = try_compiling(source, true);
    Buffer text = {.arena = test_arena()};
    diagnostics_write_text(&compilation->diagnostics, false, &text);
    cr_assert_eq(compilation->diagnostics.errors, 0, "%s", buffer_text(&text));
    return compilation;
}

VirtualBoard *booted(const Compilation *compilation) {
    VirtualBoard *const board =
        virtual_new(test_arena(), compilation->model.board, compilation->generated.image, 0);
    const char *const fault = virtual_boot(board);
    cr_assert_null(fault, "%s", fault);
    return board;
}

const char *value_of(VirtualBoard *board, const Compilation *compilation, const char *name) {
    const VariableInfo *const variable =
        variable_named(&compilation->generated.debug.globals, name);
    Buffer json = {.arena = test_arena()};
    if (variable)
        machine_write_value(&board->machine, variable, &json);
    return variable ? buffer_text(&json) : "no such variable";
}
