// Finds a project's tests, and adds the thread that runs them.
#include "project/tests.h"

static const char thread_file[] = "tests/(dsc)";

Strings project_test_files(Arena *arena, const Project *project) {
    const char *const folder = project->source ? path_find(arena, project->folder, "tests") : NULL;
    Strings names = {0};
    Strings files = {0};
    Error absent;
    if (!folder || !folder_list(arena, folder, &names, &absent))
        return files;
    EACH (const char *const, name, names) {
        const char *const path = path_join(arena, folder, *name);
        if (path_has_extension(path, ".dsi") && !strings_contain(&project->files, path))
            PUSH(arena, files, path);
    }
    return files;
}

static void find_tests(Compilation *compilation, size_t first) {
    for (size_t i = first; i < compilation->declarations.count; i++) {
        Declaration *const declaration = compilation->declarations.items[i];
        if (declaration->kind != DECLARE_FUNCTION ||
            !bytes_start_with(name_bytes(declaration->name), "test_"))
            continue;
        if (declaration->parameters)
            diagnose(&compilation->diagnostics, DIAG_ARGUMENTS, declaration->name_span,
                     "a test takes no parameters");
        else
            PUSH(compilation->diagnostics.arena, compilation->tests, declaration);
    }
}

// One thread serves all tests, so that they need only the stack of the largest.
void add_test_thread(Compilation *compilation, Lexer *lexer, size_t first) {
    Buffer text = {.arena = compilation->diagnostics.arena};
    find_tests(compilation, first);
    buffer_add_text(&text, "int32 " TEST_NUMBER "\nthread " TEST_THREAD
                           "(const)\nselect " TEST_NUMBER "\n");
    for (size_t i = 0; i < compilation->tests.count; i++)
        buffer_format(&text, "case %zu %s()\n", i, compilation->tests.items[i]->name->text);
    buffer_add_text(&text, "endselect\ntest.Finish()\nendthread\n");
    lexer_start(lexer, sources_add(&compilation->diagnostics.sources, thread_file, thread_file,
                                   bytes_of(buffer_text(&text))));
    parse_source(lexer, &compilation->declarations);
}

void drop_test_thread_warnings(Diagnostics *diagnostics) {
    size_t kept = 0;
    EACH (const Diagnostic, entry, diagnostics->all)
        if (entry->severity == SEVERITY_ERROR ||
            sources_find(&diagnostics->sources, entry->span.start)->name != thread_file)
            diagnostics->all.items[kept++] = *entry;
    diagnostics->warning_count -= diagnostics->all.count - kept;
    diagnostics->all.count = kept;
}
