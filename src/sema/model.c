// Checks a whole program. Every global is declared first, so their order matters only to constants.
#include "sema/checker.h"

static void declare_global(Checker *checker, Declaration *declaration) {
    view_names_from(checker, declaration->span);
    switch (declaration->kind) {
    case DECLARE_CONSTANT: declare_constant(checker, declaration); break;
    case DECLARE_VARIABLE: declare_variable(checker, declaration); break;
    case DECLARE_OBJECT: declare_object(checker, declaration); break;
    case DECLARE_FUNCTION:
    case DECLARE_THREAD: declare_routine(checker, declaration); break;
    case DECLARE_DOUBTFUL:
        if (declaration->is_broken)
            PUSH(checker->arena, checker->spoilt, declaration);
        if (declaration->name->length && !declaration->name->global)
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

// Text that did not parse may have been meant as `main`, or as Arduino's `setup`.
static void report_missing_main(Checker *checker, Span start) {
    const Name *const setup = names_find(checker->model->names, bytes_of("setup"));
    if ((setup && setup->global && setup->global->kind == SYMBOL_BROKEN) ||
        excuse_by_spoilt_declaration(checker))
        return;
    Suggestion nearest = {.word = "main"};
    EACH (Routine *const, routine, checker->model->routines) {
        const Declaration *const declaration = (*routine)->declaration;
        if (!(*routine)->symbol->uses)
            suggestion_offer(&nearest, declaration->name->text);
        if (nearest.best == declaration->name->text)
            start = declaration->name_span;
    }
    Diagnostic *const error =
        REPORT(checker, MAIN, start, "the program has no `thread main(const)` to start from");
    if (nearest.best)
        suggest(checker, error, &(Suggestion){.best = "main", .distance = nearest.distance});
}

static void find_main(Checker *checker, Span start) {
    const Name *const name = names_find(checker->model->names, bytes_of("main"));
    const Symbol *const symbol = name ? name->global : NULL;
    if (!symbol) {
        report_missing_main(checker, start);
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
        view_names_from(&checker, (*declaration)->span);
        if ((*declaration)->kind == DECLARE_OBJECT)
            check_object(&checker, *declaration);
        if ((*declaration)->kind == DECLARE_SETTING)
            check_setting(&checker, *declaration);
    }
    model->global_binding_count = model->bindings.count;
    check_thread_count(&checker);
    EACH (Routine *const, routine, model->routines)
        check_heading(&checker, *routine);
    EACH (Routine *const, routine, model->routines)
        check_body(&checker, *routine);
    // Pages, dsc.json and the tools see the program's own names.
    view_names_from(&checker, (Span){0});
    find_main(&checker, model->start);
}
