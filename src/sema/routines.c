// Checks threads and functions: their triggers, parameters and scopes.
#include "sema/checker.h"

enum { SHORTEST_PORTABLE_PERIOD = 20 };

void declare_routine(Checker *checker, Declaration *declaration) {
    Model *const model = checker->model;
    Routine *const routine = NEW(checker->arena, Routine);
    *routine = (Routine){.declaration = declaration,
                         .order = (uint32_t)model->routines.count,
                         .trigger = declaration->trigger};
    routine->symbol =
        declare(checker, declaration,
                declaration->kind == DECLARE_THREAD ? SYMBOL_THREAD : SYMBOL_FUNCTION);
    routine->symbol->routine = routine;
    PUSH(checker->arena, model->routines, routine);
    if (model->routines.count == ROUTINE_LIMIT + 1)
        REPORT(checker, LIMIT, declaration->name_span, "a program has at most %d routines",
               ROUTINE_LIMIT);
}

static bool report_named_input(Checker *checker, const Expr *number) {
    const Symbol *const port = number->kind == EXPR_NAME ? number->name->global : NULL;
    if (!port || port->kind != SYMBOL_PORT)
        return false;
    const Expr *const declared = port->declaration->values->next;
    REPORT(checker, NOT_CONSTANT, number->span,
           "the port of an input trigger must be constant, but `%s` is not", port->name->text)
        ->help = declared && !port->is_analog
                     ? arena_format(checker->arena, "write the port's number: `input %s`",
                                    source_of(checker, declared))
                     : NULL;
    return true;
}

static void check_input_trigger(Checker *checker, Routine *thread, Expr *number) {
    const Board *const board = checker->model->board;
    if (report_named_input(checker, number) ||
        !check_constant(checker, number, "the port of an input trigger"))
        return;
    const bool is_line = board->flex_modes && number->value >= 1 && number->value <= FLEX_LINES;
    const int32_t port = is_line ? number->value + PORT_FIRST_LINE - 1 : number->value;
    if (port == PORT_FORGET_CHANGES || !board_has_digital_port(board, port))
        REPORT(checker, BOARD, number->span, "%s has no input %d", board->name, number->value);
    else if (port <= MIN(board->relays, board->lines))
        REPORT(checker, NOT_AN_INPUT, number->span,
               "port %d of a %s is a relay, so this thread runs when that relay switches", port,
               board->name)
            ->help =
            arena_format(checker->arena, "input %d is port %d", port, port + PORT_FIRST_LINE - 1);
    thread->period_or_port = (uint32_t)port;
}

static void check_period(Checker *checker, Routine *thread, const Expr *period) {
    thread->period_or_port = (uint32_t)period->value;
    if (period->value < 1)
        REPORT(checker, DECLARATION, period->span, "a thread's period is at least 1 ms, not %d",
               period->value);
    else if (period->kind != EXPR_NUMBER || period->flags & IS_NAMED)
        REPORT(checker, PORTABILITY, period->span,
               "the vendor's IDE takes only a plain number as a thread's period")
            ->replacement = arena_format(checker->arena, "%d", period->value);
    else if (period->value < SHORTEST_PORTABLE_PERIOD)
        REPORT(checker, PORTABILITY, period->span,
               "a period under %d ms may never fire on the vendor's firmware",
               SHORTEST_PORTABLE_PERIOD);
}

static void trigger_by_variable(Routine *thread, Symbol *variable) {
    thread->trigger = (Trigger)(TRIGGER_INT8 + variable->type);
    thread->trigger_variable = variable;
    Routine **link = &variable->first_triggered;
    while (*link)
        link = &(*link)->next_triggered;
    *link = thread;
}

static void check_trigger(Checker *checker, Routine *thread, Expr *source) {
    const bool is_tcpip = source->kind == EXPR_NAME && !source->name->global &&
                          compare_any_case(source->name->text, "tcpip") == 0;
    if (thread->trigger != TRIGGER_TIMER) {
        check_input_trigger(checker, thread, source);
    } else if (is_tcpip) {
        thread->trigger = TRIGGER_TCPIP;
    } else if (check_number(checker, source)) {
        if (source->flags & IS_CONSTANT)
            check_period(checker, thread, source);
        else if (source->kind == EXPR_VARIABLE)
            trigger_by_variable(thread, source->symbol);
        else
            REPORT(checker, DECLARATION, source->span, "`%s` cannot trigger a thread",
                   source_of(checker, source))
                ->help = "a trigger is `const`, a period, `tcpip`, a variable, or `input` and a "
                         "port's number";
    }
}

static void check_thread_heading(Checker *checker, Routine *thread) {
    Expr *const stack = thread->declaration->stack_size;
    if (thread->declaration->values)
        check_trigger(checker, thread, thread->declaration->values);
    if (!stack || !check_constant(checker, stack, "the size of a stack"))
        return;
    if (stack->value < 1 || stack->value > RAM_LIMIT)
        REPORT(checker, DECLARATION, stack->span, "a stack has 1 to %d bytes, not %d", RAM_LIMIT,
               stack->value);
    else
        thread->stack_size = (uint32_t)stack->value;
}

static void set_scope(const Routine *routine, bool is_open) {
    EACH (Symbol *const, local, routine->locals)
        (*local)->declaration->name->local = is_open ? *local : NULL;
}

static void check_function_heading(Checker *checker, Routine *function) {
    const Declaration *const declaration = function->declaration;
    if (declaration->has_result &&
        (declaration->type == VALUE_STRING || declaration->storage != STORAGE_RAM))
        REPORT(checker, TYPE, declaration->name_span,
               "a function returns `int8`, `int16` or `int32`")
            ->help = "to give back text, fill a `string` parameter";
    checker->routine = function;
    for (Declaration *parameter = declaration->parameters; parameter; parameter = parameter->next)
        declare_parameter(checker, parameter);
    if (function->parameter_count > PARAMETER_LIMIT)
        REPORT(checker, LIMIT, declaration->name_span, "a function has at most %d parameters",
               PARAMETER_LIMIT);
    set_scope(function, false);
    checker->routine = NULL;
}

void check_heading(Checker *checker, Routine *routine) {
    view_names_from(checker, routine->declaration->span);
    if (routine_is_thread(routine))
        check_thread_heading(checker, routine);
    else
        check_function_heading(checker, routine);
}

void check_body(Checker *checker, Routine *routine) {
    view_names_from(checker, routine->declaration->span);
    checker->routine = routine;
    set_scope(routine, true);
    check_block(checker, routine->declaration->body);
    set_scope(routine, false);
    checker->routine = NULL;
}
