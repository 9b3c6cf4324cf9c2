// Makes the small project that `dsc new` gives when no template is named.
#include "dsc/base/buffer.h"
#include "project/new_files.h"

void new_project_files(NewProject *project, const Strings *sources, bool has_website) {
    const char *const active = sources->items[sources->count - 1];
    Buffer dsj = {.arena = project->arena};
    buffer_format(&dsj, "{\"web\":\"%s\",\"name\":\"%s\",\"files\":[",
                  has_website ? "\\/webpage" : "", project->name);
    EACH (const char *const, source, *sources) {
        buffer_add_separator(&dsj);
        buffer_format(&dsj, "{\"file\":\"%s\",\"compile\":true}", *source);
    }
    buffer_format(&dsj, "],\"active\":\"%s\",\"version\":\"1\",\"editors\":[\"%s,0\"]}", active,
                  active);
    new_file(project, arena_format(project->arena, "%s.dsj", project->name), buffer_bytes(&dsj));
    new_file(project, ".gitignore", bytes_of("build/\n"));
}

void start_from_scratch(NewProject *project) {
    Arena *const arena = project->arena;
    const char *const program = arena_format(arena, "%s.dsi", project->name);
    // The program is named after the project, even if that is "ports".
    const char *const ports =
        compare_any_case(program, "ports.dsi") == 0 ? "board_ports.dsi" : "ports.dsi";
    Strings sources = {0};
    PUSH(arena, sources, ports);
    PUSH(arena, sources, program);
    new_project_files(project, &sources, true);
    new_file(project, ports, ports_source(arena, project->board));
    new_file(project, program, asset_named(template_assets, "program.dsi"));
    new_file(project, "dsc.json",
             bytes_of(arena_format(arena, "{\n  \"board\": \"%s\"\n}\n", project->board->name)));
    new_file(project, "webpage/index.htm", asset_named(template_assets, "index.htm"));
    new_file(project, "tests/lamp.dsi", asset_named(template_assets, "lamp.dsi"));
}
