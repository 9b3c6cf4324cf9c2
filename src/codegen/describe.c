// Collects the debug information of a generated program.
#include "codegen/generator.h"

_Static_assert((int)HOME_REFERENCE == (int)STORAGE_REFERENCE, "a Storage is a Home");

static void describe_variables(Arena *arena, const Symbols *symbols, VariableInfos *variables) {
    EACH (Symbol *const, entry, *symbols) {
        const Symbol *const symbol = *entry;
        VariableInfo variable = {symbol->name->text, (Home)symbol->storage, symbol->type,
                                 symbol->address,    symbol->rank,          {0}};
        memcpy(variable.dimensions, symbol->dimensions, sizeof variable.dimensions);
        if (symbol->kind == SYMBOL_PORT)
            variable = (VariableInfo){.name = symbol->name->text,
                                      .home = symbol->is_analog ? HOME_ANALOG : HOME_PORT,
                                      .type = VALUE_INT32,
                                      .address = (uint32_t)symbol->value};
        if (symbol->kind == SYMBOL_PORT || symbol->kind == SYMBOL_VARIABLE)
            PUSH(arena, *variables, variable);
    }
}

// Only files that hold routines are listed, so a project's other files cannot change the result.
static uint32_t file_index(Arena *arena, Strings *files, const char *name) {
    for (size_t i = files->count; i--;)
        if (files->items[i] == name)
            return (uint32_t)i;
    PUSH(arena, *files, name);
    return (uint32_t)files->count - 1;
}

void describe_program(const Generator *generator, DebugInfo *info) {
    const Sources *const sources = &generator->diagnostics->sources;
    describe_variables(generator->arena, &generator->model->globals, &info->globals);
    EACH (Routine *const, routine, generator->in_order) {
        const Layout *const layout = layout_of(generator, *routine);
        const uint32_t heading = (*routine)->declaration->span.start;
        RoutineInfo described = {
            .name = (*routine)->symbol->name->text,
            .is_thread = routine_is_thread(*routine),
            .file =
                file_index(generator->arena, &info->files, sources_find(sources, heading)->name),
            .line = sources_line(sources, heading),
            .start = layout->start,
            .end = layout->end,
            .area_size = layout->area_size,
            .lines = layout->lines,
        };
        EACH (LineInfo, line, described.lines)
            line->line = sources_line(sources, line->line);
        describe_variables(generator->arena, &(*routine)->locals, &described.locals);
        PUSH(generator->arena, info->routines, described);
    }
}
