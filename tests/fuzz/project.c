// The JSON that users bring: a .dsj, a dsc.json and a settings file.
#include "dsc/symbols/settings.h"
#include "support/fuzz.h"

static void compile_with(Arena *arena, Bytes dsj, Bytes settings) {
    Compilation compilation;
    Buffer shown = {.arena = arena};
    fuzz_file(arena, "dsc.json", settings);
    compile_project(arena, fuzz_file(arena, "site.dsj", dsj), &(CompileOptions){.goal = GOAL_CHECK},
                    &compilation);
    diagnostics_write_text(&compilation.diagnostics, false, &shown);
}

void fuzz_one(Arena *arena, Bytes input) {
    Error error;
    if (fuzz_could_stray(input))
        return;
    fuzz_file(arena, "site.dsi", compilation_source(fuzz_site(), "site.dsi")->text);
    fuzz_file(arena, "web/index.htm", bytes_of("~Label~ dscript.cgi?Relay=1"));
    compile_with(arena, input, bytes_of("{}"));
    compile_with(arena, fuzz_site()->project.source->text, input);
    const Json *const root =
        json_read_object(arena, fuzz_file(arena, "settings.json", input), &error);
    const Settings settings =
        settings_of_program(arena, &fuzz_site()->generated.debug, &(Program){0});
    if (root)
        settings_read_json(arena, root, &settings, &(Strings){0}, &error);
}
