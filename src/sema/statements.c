// Checks statements.
#include "sema/checker.h"

static bool is_writable(const Expr *target) {
    switch (target->kind) {
    case EXPR_VARIABLE:
    case EXPR_ELEMENT: return true;
    case EXPR_PORT: return !target->symbol->is_read_only;
    case EXPR_BUILTIN:
        return target->op + 1 < BUILTIN_COUNT && builtin_table[target->op + 1].form == FORM_SET;
    default: return false;
    }
}

static Type check_target(Checker *checker, Expr *target) {
    const Type type = check_expression(checker, target);
    if (type == TYPE_ARRAY)
        return report_mismatch(checker, target, "one element");
    if (type == TYPE_ERROR || is_writable(target))
        return type;
    REPORT(checker, READ_ONLY, target->span, "`%s` %s", source_of(checker, target),
           target->kind == EXPR_NUMBER ? "is a constant, and cannot be changed"
                                       : "can only be read");
    return TYPE_ERROR;
}

static void check_assignment(Checker *checker, const Statement *statement) {
    const Type type = check_target(checker, statement->target);
    if (type == TYPE_NUMBER)
        check_number(checker, statement->value);
    else if (type == TYPE_TEXT)
        check_text(checker, statement->value);
    else
        check_expression(checker, statement->value);
    if (statement->kind != STATEMENT_COMPOUND)
        return;
    check_divisor(checker, statement->op, statement->value);
    if (type == TYPE_TEXT) {
        const char *const name = statement->target->symbol->name->text;
        REPORT(checker, TYPE, statement->target->span,
               "`%s` is text, and this operator works on numbers", name)
            ->help = arena_format(checker->arena, "append with `%s = %s ~ more`", name, name);
    }
}

static void check_call_statement(Checker *checker, const Statement *statement) {
    if (check_expression(checker, statement->value) == TYPE_TEXT &&
        !(builtin_table[statement->value->op].flags & HAS_EFFECT))
        REPORT(checker, TYPE, statement->value->span, "this text is not used")->help =
            "it does not change the string: assign it to one";
}

static void check_if(Checker *checker, const Statement *statement) {
    for (const Arm *arm = statement->arms; arm; arm = arm->next) {
        if (arm->test)
            check_condition(checker, arm->test);
        check_block(checker, arm->body);
    }
}

static void check_case(Checker *checker, const Arm *arm, Type subject) {
    if (subject == TYPE_NUMBER) {
        check_number(checker, arm->test);
        if (arm->upper)
            check_number(checker, arm->upper);
    } else if (check_expression(checker, arm->test) != TYPE_ERROR && subject == TYPE_TEXT &&
               (arm->kind != ARM_VALUE || arm->test->kind != EXPR_STRING ||
                arm->test->name->length > LITERAL_LIMIT)) {
        REPORT(checker, TYPE, arm->test->span,
               "a case of text must be one literal in quotes, of up to %d bytes", LITERAL_LIMIT)
            ->help = arm->kind == ARM_VALUE && arm->test->kind == EXPR_VARIABLE &&
                             arm->test->type == TYPE_TEXT
                         ? "compare two string variables with `if TextCompare(a, b) == 0`: run "
                           "`dsc add text`"
                         : NULL;
    }
}

static void check_select(Checker *checker, const Statement *statement) {
    check_text(checker, statement->value);
    for (const Arm *arm = statement->arms; arm; arm = arm->next) {
        if (arm->test)
            check_case(checker, arm, statement->value->type);
        check_block(checker, arm->body);
    }
}

static void check_for(Checker *checker, const Statement *statement) {
    Expr *const variable = statement->target;
    const Type type = check_target(checker, variable);
    if (type != TYPE_ERROR && (type != TYPE_NUMBER || variable->kind != EXPR_VARIABLE))
        REPORT(checker, TYPE, variable->span,
               "`for` counts in a variable that holds one number, and `%s` is not one",
               source_of(checker, variable));
    check_number(checker, statement->value);
    check_number(checker, statement->value->next);
    check_block(checker, statement->body);
}

static void check_return(Checker *checker, const Statement *statement) {
    const Declaration *const routine = checker->routine->declaration;
    if (routine->kind == DECLARE_THREAD) {
        REPORT(checker, TYPE, statement->span, "a thread has no caller to return to")->help =
            "end its run with `threadsuspend`";
    } else if (statement->value && !routine->has_result) {
        report_missing_result(checker, checker->routine);
    } else if (statement->value && routine->type != VALUE_STRING) {
        check_number(checker, statement->value);
    }
}

static void check_start(Checker *checker, Expr *name) {
    Symbol *const thread = name->kind == EXPR_NAME ? look_up(name) : NULL;
    if (name->kind == EXPR_NAME && !thread)
        report_undeclared(checker, name);
    else if (!thread || (thread->kind != SYMBOL_THREAD && thread->kind != SYMBOL_BROKEN))
        REPORT(checker, TYPE, name->span, "`%s` is not a thread", source_of(checker, name));
    name->symbol = thread;
}

static void check_local(Checker *checker, Declaration *declaration) {
    if (declaration->kind == DECLARE_CONSTANT) {
        declare_constant(checker, declaration);
    } else if (declaration->kind == DECLARE_VARIABLE) {
        declare_variable(checker, declaration);
    } else if (declaration->object == OBJECT_CLIENTPORT) {
        declare_object(checker, declaration);
        check_object(checker, declaration);
        // Later routines may use it too, unless they have one of their own.
        if (!declaration->name->global)
            declaration->name->global = declaration->symbol;
    } else {
        REPORT(checker, DECLARATION, declaration->span,
               "this declaration belongs outside threads and functions");
        if (declaration->object < OBJECT_SETCOUNTERS)
            declare(checker, declaration, SYMBOL_BROKEN);
    }
}

static void check_statement(Checker *checker, const Statement *statement) {
    switch ((StatementKind)statement->kind) {
    case STATEMENT_ASSIGN:
    case STATEMENT_COMPOUND: check_assignment(checker, statement); break;
    case STATEMENT_CALL: check_call_statement(checker, statement); break;
    case STATEMENT_IF: check_if(checker, statement); break;
    case STATEMENT_SELECT: check_select(checker, statement); break;
    case STATEMENT_FOR: check_for(checker, statement); break;
    case STATEMENT_DO:
        if (statement->value && !(statement->op & LOOP_TESTS_LAST))
            check_condition(checker, statement->value);
        check_block(checker, statement->body);
        if (statement->value && statement->op & LOOP_TESTS_LAST)
            check_condition(checker, statement->value);
        break;
    case STATEMENT_RETURN: check_return(checker, statement); break;
    case STATEMENT_START: check_start(checker, statement->target); break;
    case STATEMENT_SLEEP: check_number(checker, statement->value); break;
    case STATEMENT_SUSPEND: break;
    case STATEMENT_DECLARE: check_local(checker, statement->declaration); break;
    }
}

void check_block(Checker *checker, Statement *first) {
    if (first && checker->depth > NESTING_LIMIT) {
        REPORT(checker, LIMIT, first->span, "statements are nested more than %d deep",
               NESTING_LIMIT);
        return;
    }
    checker->depth++;
    for (const Statement *statement = first; statement; statement = statement->next)
        check_statement(checker, statement);
    checker->depth--;
}
