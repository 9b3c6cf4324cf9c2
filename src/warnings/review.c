// Runs every whole-program warning over each routine, and warns of what is never used.
#include "warnings/reviewer.h"

enum { TRACKED_LOCALS = 64 };

// Gives a function's locals their bits in Flow. A thread's locals keep their values between runs,
// so reading one before writing it is no mistake.
static void track_locals(const Routine *routine, bool is_on) {
    for (size_t i = routine->parameter_count;
         !routine_is_thread(routine) && i < MIN(routine->locals.count, TRACKED_LOCALS); i++)
        routine->locals.items[i]->mark = is_on ? (uint32_t)i + 1 : 0;
}

// A library cannot know the program's ports, and never means one.
static void review_hiding(Reviewer *reviewer, const Routine *routine) {
    for (size_t i = routine->parameter_count; i < routine->locals.count; i++) {
        const Symbol *const local = routine->locals.items[i];
        const Span span = local->declaration->name_span;
        if (local->name->global && local->name->global->kind == SYMBOL_PORT &&
            !library_at(reviewer->model, span))
            WARN(reviewer, HIDDEN_PORT, span, "this hides the port `%s` from the rest of `%s`",
                 local->name->text, routine->symbol->name->text)
                ->help = "a port needs no second declaration; remove this one, or rename it";
    }
}

static void review_unused(Reviewer *reviewer, const Routine *routine) {
    const Symbol *const symbol = routine->symbol;
    for (size_t i = routine->parameter_count; i < routine->locals.count; i++) {
        const Symbol *const local = routine->locals.items[i];
        if (!local->uses)
            WARN(reviewer, UNUSED_LOCAL, local->declaration->name_span, "`%s` is never used",
                 local->name->text);
    }
    if (symbol->uses || routine == reviewer->model->main)
        return;
    if (routine_is_thread(routine))
        WARN(reviewer, UNSTARTED_THREAD, symbol->declaration->name_span,
             "`%s` is never started, so it never runs", symbol->name->text)
            ->help =
            arena_format(reviewer->arena, "add `threadstart %s` to `main`", symbol->name->text);
    else
        WARN(reviewer, UNUSED_FUNCTION, symbol->declaration->name_span, "`%s` is never called",
             symbol->name->text)
            ->help =
            compare_start_any_case(symbol->name->text, "test", strlen("test")) == 0
                ? "a test is in the folder `tests`, in a file that the .dsj does not list, "
                  "and its name starts with `test_`"
                : NULL;
}

void review_program(const Model *model, Diagnostics *diagnostics) {
    Reviewer reviewer = {.arena = diagnostics->arena,
                         .diagnostics = diagnostics,
                         .model = model,
                         .facts =
                             NEW_ARRAY(diagnostics->arena, RoutineFacts, model->routines.count)};
    EACH (Routine *const, routine, model->routines) {
        track_locals(*routine, true);
        review_body(&reviewer, *routine);
        track_locals(*routine, false);
        review_hiding(&reviewer, *routine);
        review_unused(&reviewer, *routine);
    }
    review_threads(&reviewer);
}
