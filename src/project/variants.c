// Checks a project for several boards, and reports each diagnostic once.
#include "dsc/project/compiler.h"

typedef struct {
    Diagnostics *all;
    Names seen;              // A key's tag is the index of its entry, plus one.
    VECTOR(uint32_t) boards; // For each entry, a bit for each board that has it.
} Merger;

static Span span_in_all(Merger *merger, const Source *source, Span span) {
    Name *const path = names_intern(&merger->seen, bytes_of(source->path));
    Arena *const arena = merger->all->arena;
    if (!path->tag)
        path->tag = sources_add(&merger->all->sources, path->text, path->text,
                                (Bytes){(const uint8_t *)arena_copy(arena, source->text.data,
                                                                    source->text.size),
                                        source->text.size})
                        ->base;
    return (Span){span.start - source->base + path->tag, span.end - source->base + path->tag};
}

static const char *kept(Arena *arena, const char *text) {
    return text ? arena_copy(arena, text, strlen(text)) : NULL;
}

static void merge(Merger *merger, const Diagnostics *from, size_t board) {
    Arena *const arena = merger->all->arena;
    EACH (const Diagnostic, entry, from->all) {
        const Span span =
            span_in_all(merger, sources_find(&from->sources, entry->span.start), entry->span);
        Name *const key = names_intern(
            &merger->seen, bytes_of(arena_format(arena, "\n%u %s", span.start, entry->message)));
        if (!key->tag) {
            PUSH(arena, merger->all->all,
                 (Diagnostic){entry->kind, entry->severity, span, kept(arena, entry->message),
                              kept(arena, entry->help), kept(arena, entry->replacement),
                              merger->boards.count});
            PUSH(arena, merger->boards, 0);
            key->tag = (uint32_t)merger->boards.count;
            merger->all->errors += entry->severity == SEVERITY_ERROR;
        }
        merger->boards.items[key->tag - 1] |= 1U << board;
    }
}

static void name_boards(Arena *arena, Diagnostic *entry, uint32_t boards) {
    Buffer names = {.arena = arena};
    for (size_t i = 0; i < BOARD_COUNT; i++)
        if (boards >> i & 1)
            buffer_format(&names, "%s%s", names.size ? ", " : "", board_table[i].name);
    entry->message = arena_format(arena, "%s (for %s)", entry->message, buffer_text(&names));
}

void check_all_boards(Arena *arena, const char *path, const CompileOptions *options,
                      Diagnostics *diagnostics) {
    Merger merger = {.all = diagnostics, .seen.arena = arena};
    Diagnostics ignored = diagnostics_new(arena);
    CompileOptions each = *options;
    Project project;
    project_read(path, &ignored, &project);
    const uint32_t chosen = project.boards ? project.boards : (1U << BOARD_COUNT) - 1;
    *diagnostics = diagnostics_new(arena);
    for (size_t i = 0; i < BOARD_COUNT; i++) {
        Arena scratch = arena_like(arena);
        Compilation compilation;
        each.board = &board_table[i];
        if (!(chosen >> i & 1))
            continue;
        compile_project(&scratch, path, &each, &compilation);
        merge(&merger, &compilation.diagnostics, i);
        arena_free(&scratch);
    }
    for (size_t i = 0; i < merger.boards.count; i++)
        if (merger.boards.items[i] != chosen)
            name_boards(arena, &diagnostics->all.items[i], merger.boards.items[i]);
    diagnostics_finish(diagnostics);
}
