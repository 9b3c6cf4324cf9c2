// A file of a website, packed as each kind of text and then served.
#include "support/fuzz.h"

void fuzz_one(Arena *arena, Bytes input) {
    static const char *const names[] = {"web/index.htm", "web/a.js", "web/b.css", "web/c.svg"};
    Compilation site;
    Buffer shown = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        fuzz_file(arena, names[i], input);
    fuzz_file(arena, "site.dsi", compilation_source(fuzz_site(), "site.dsi")->text);
    const bool packed =
        compile_project(arena, fuzz_file(arena, "site.dsj", fuzz_site()->project.source->text),
                        &(CompileOptions){.goal = GOAL_CHECK}, &site);
    diagnostics_write_text(&site.diagnostics, false, &shown);
    if (packed)
        fuzz_browse(arena, fuzz_run(arena, fuzz_site()->model.board, fuzz_site()->generated.image),
                    site.web);
}
