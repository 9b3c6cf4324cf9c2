// Source text: whatever compiles must verify and run, and formatting must not change it.
#include "dsc/tools/formatter.h"
#include "support/fuzz.h"

static Compilation *compile_text(Arena *arena, Bytes text) {
    CompileOptions options = {.goal = GOAL_BUILD};
    Compilation *const compilation = NEW(arena, Compilation);
    PUSH(arena, options.overlays, (Overlay){"tests/fuzz/unsaved.dsi", text});
    compile_project(arena, options.overlays.items[0].path, &options, compilation);
    return compilation;
}

void fuzz_one(Arena *arena, Bytes input) {
    const Compilation *const program = compile_text(arena, input);
    const Strings defines = compile_defines(arena, &program->project, &(CompileOptions){0});
    Diagnostics ignored = diagnostics_new(arena);
    Buffer shown = {.arena = arena};
    Bytes formatted;
    diagnostics_write_text(&program->diagnostics, true, &shown);
    diagnostics_write_sarif(&program->diagnostics, &shown);
    const bool is_formatted = format_source(
        &ignored, "", program->diagnostics.sources.all.items[0]->text, &defines, &formatted);
    if (program->diagnostics.errors)
        return;
    fuzz_require(fuzz_run(arena, program->model.board, program->generated.image));
    fuzz_require(!is_formatted || bytes_equal(compile_text(arena, formatted)->generated.image,
                                              program->generated.image));
}
