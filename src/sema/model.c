// The order of checking. Every global is declared first, so that order matters only to constants.
#include "sema/checker.h"

static void declare_global(Checker *checker, Declaration *declaration) {
    switch (declaration->kind) {
    case DECLARE_CONSTANT: declare_constant(checker, declaration); break;
    case DECLARE_VARIABLE: declare_variable(checker, declaration); break;
    case DECLARE_OBJECT: declare_object(checker, declaration); break;
    case DECLARE_FUNCTION:
    case DECLARE_THREAD: declare_routine(checker, declaration); break;
    case DECLARE_DOUBTFUL:
        if (!declaration->name->global)
            declare(checker, declaration, SYMBOL_BROKEN);
        break;
    case DECLARE_SETTING: break;
    }
}

static void settle_addresses(const Model *model) {
    const uint32_t bases[] = {[STORAGE_EEPROM] = 0,
                              [STORAGE_FLASH] = EEPROM_LIMIT,
                              [STORAGE_RAM] = EEPROM_LIMIT + model->sizes[STORAGE_FLASH]};
    EACH (Symbol *const, variable, model->statics)
        (*variable)->address += bases[(*variable)->storage];
}

static void find_main(Checker *checker, Span start) {
    const Name *const name = names_find(checker->model->names, bytes_of("main"));
    const Symbol *const symbol = name ? name->global : NULL;
    if (!symbol) {
        REPORT(checker, MAIN, start, "the program has no `thread main(const)` to start from");
    } else if (symbol->kind == SYMBOL_THREAD && symbol->declaration->trigger == TRIGGER_CONST) {
        checker->model->main = symbol->routine;
    } else if (symbol->kind != SYMBOL_BROKEN) {
        REPORT(checker, MAIN, symbol->declaration->name_span,
               "`main` must be declared as `thread main(const)`");
    }
}

static void check_thread_count(Checker *checker) {
    size_t threads = 0;
    EACH (Routine *const, routine, checker->model->routines)
        if (routine_is_thread(*routine) && ++threads == THREAD_LIMIT + 1)
            REPORT(checker, LIMIT, (*routine)->declaration->name_span,
                   "a program has at most %d threads", THREAD_LIMIT);
}

void model_check(Model *model, const Declarations *declarations, Diagnostics *diagnostics) {
    Checker checker = {.arena = diagnostics->arena, .diagnostics = diagnostics, .model = model};
    EACH (Declaration *const, declaration, *declarations)
        declare_global(&checker, *declaration);
    settle_addresses(model);
    EACH (Declaration *const, declaration, *declarations) {
        if ((*declaration)->kind == DECLARE_OBJECT)
            check_object(&checker, *declaration);
        if ((*declaration)->kind == DECLARE_SETTING)
            check_setting(&checker, *declaration);
    }
    check_thread_count(&checker);
    EACH (Routine *const, routine, model->routines)
        check_heading(&checker, *routine);
    EACH (Routine *const, routine, model->routines)
        check_body(&checker, *routine);
    find_main(&checker, model->start);
}
