// Checks calls of functions, and uses of built-ins.
#include "dsc/characters.h"
#include "sema/checker.h"
#include "sema/test_calls.h"

Type check_orphans(Checker *checker, Expr *first) {
    for (; first; first = first->next)
        check_expression(checker, first);
    return TYPE_ERROR;
}

// `parameters` names those of a built-in, and is NULL for a function of the program's own.
static bool check_count(Checker *checker, const Expr *call, const Expr *callee, size_t least,
                        size_t most, const char *parameters) {
    const size_t count = list_length(call->right);
    if (count >= least && count <= most)
        return true;
    const char *const range = least == most
                                  ? arena_format(checker->arena, "%zu", most)
                                  : arena_format(checker->arena, "%zu to %zu", least, most);
    REPORT(checker, ARGUMENTS, call->span, "`%s` takes %s %s, not %zu", source_of(checker, callee),
           range, least == 1 && most == 1 ? "argument" : "arguments", count)
        ->help =
        parameters && call->kind == EXPR_CALL
            ? arena_format(checker->arena, "write `%s(%s)`", source_of(checker, callee), parameters)
            : NULL;
    return false;
}

// An array's first dimension is passed with its reference, so it may differ from the parameter's.
// The others are compiled into the function.
static bool has_shape_of(const Symbol *array, const Symbol *parameter) {
    return array->type == parameter->type && array->rank == parameter->rank &&
           memcmp(array->dimensions + 1, parameter->dimensions + 1,
                  sizeof array->dimensions - sizeof *array->dimensions) == 0;
}

static bool check_text_argument(Checker *checker, Expr *argument) {
    if (!check_text(checker, argument))
        return false;
    if (argument->kind != EXPR_VARIABLE || argument->type != TYPE_TEXT)
        REPORT(checker, PORTABILITY, argument->span,
               "the vendor's IDE is known to take only a string variable for a string parameter")
            ->help = "put the text in a string, and pass that";
    return true;
}

static bool check_argument(Checker *checker, Expr *argument, const Symbol *parameter) {
    if (parameter->kind == SYMBOL_BROKEN)
        return check_expression(checker, argument) != TYPE_ERROR;
    if (!parameter->rank)
        return check_number(checker, argument);
    if (parameter->type == VALUE_STRING)
        return check_text_argument(checker, argument);
    if (check_expression(checker, argument) != TYPE_ARRAY)
        return report_mismatch(checker, argument, "an array");
    if (has_shape_of(argument->symbol, parameter))
        return true;
    REPORT(checker, TYPE, argument->span, "`%s` does not match the parameter `%s`",
           argument->symbol->name->text, parameter->name->text)
        ->help = "the element type must be the same, and so must every dimension but the first";
    return false;
}

static Type check_function_call(Checker *checker, Expr *call, Symbol *function) {
    Routine *const callee = function->routine;
    if (!check_count(checker, call, call->left, callee->parameter_count, callee->parameter_count,
                     NULL))
        return TYPE_ERROR;
    bool sound = true;
    size_t index = 0;
    for (Expr *argument = call->right; argument; argument = argument->next)
        sound &= check_argument(checker, argument, callee->locals.items[index++]);
    call->kind = EXPR_FUNCTION;
    call->symbol = function;
    call->left = NULL;
    call->flags |= CHANGES_STATE | BUILDS_TEXT;
    PUSH(checker->arena, checker->routine->calls, (CallSite){callee, call});
    return !sound ? TYPE_ERROR : callee->declaration->has_result ? TYPE_NUMBER : TYPE_NOTHING;
}

static bool check_variable_argument(Checker *checker, Expr *argument, char letter) {
    const Type type = check_expression(checker, argument);
    const bool is_variable =
        argument->kind == EXPR_VARIABLE && type == (letter == 'b' ? TYPE_TEXT : TYPE_NUMBER);
    if (type == TYPE_ERROR)
        return false;
    if (!is_variable ||
        (letter == 'g' && (argument->symbol->routine || !symbol_is_static(argument->symbol)))) {
        REPORT(checker, TYPE, argument->span, "`%s` is written to, so it must be %s",
               source_of(checker, argument),
               letter == 'b'   ? "a string variable"
               : letter == 'g' ? "a global number"
                               : "a variable that holds one number");
        return false;
    }
    if (letter == 'g')
        argument->value = add_binding(checker, (BoundValue){.variable = argument->symbol});
    return true;
}

static bool check_builtin_arguments(Checker *checker, Expr *call, const Expr *callee,
                                    const BuiltinInfo *info) {
    const char *letter = info->signature + is_one_of(info->signature[0], "RHh");
    if (!check_count(checker, call, callee, strcspn(letter, "zmc"), strlen(letter),
                     info->parameters))
        return false;
    bool sound = true;
    for (Expr *argument = call->right; argument; argument = argument->next, letter++) {
        if (is_one_of(*letter, "bogx"))
            sound &= check_variable_argument(checker, argument, *letter);
        else
            sound &=
                *letter == 's' ? check_text(checker, argument) : check_number(checker, argument);
        inherit_effects(call, argument);
        if (*letter == 's')
            call->flags |= BUILDS_TEXT;
    }
    return sound;
}

static void check_byte_count(Checker *checker, const Expr *count) {
    if (count->flags & IS_CONSTANT && count->value != 1 && count->value != 2 && count->value != 4)
        REPORT(checker, ARGUMENTS, count->span, "`GetNumBinary` reads 1, 2 or 4 bytes, not %d",
               count->value);
}

// A number would become decimal text, which is not the address that it stands for.
static void check_host(Checker *checker, const Expr *host) {
    if (host->type == TYPE_NUMBER)
        REPORT(checker, TYPE, host->span, "`%s` is a number, but a host is text",
               source_of(checker, host))
            ->help = "give a name, or an address such as \"192.168.0.10\"";
}

void report_extension(Checker *checker, const Expr *member) {
    REPORT(checker, PORTABILITY, member->span, "`%s` is an extension of dsc",
           source_of(checker, member))
        ->help = "put it inside `#ifdef DSC`";
}

// Turns `expr` into a use of the built-in. `callee` is its name, and may be `expr` itself.
static Type check_builtin(Checker *checker, Expr *expr, const Expr *callee, Builtin id,
                          Symbol *owner) {
    const BuiltinInfo *const info = &builtin_table[id];
    if (info->owner == OWNER_TEST)
        prepare_test_call(checker, id, expr->right);
    if (id == BUILTIN_TEST_EQUAL ? !check_count(checker, expr, callee, 2, 2, info->parameters) ||
                                       !check_test_equal(checker, expr->right, &id)
                                 : !check_builtin_arguments(checker, expr, callee, info))
        return TYPE_ERROR;
    if (id == BUILTIN_GET_NUM_BINARY && expr->right)
        check_byte_count(checker, expr->right->next);
    if (id == BUILTIN_CONFIGURE && expr->right)
        check_serial_format(checker, expr->right);
    if (id == BUILTIN_UDP_SEND && expr->right)
        check_host(checker, expr->right->next);
    if (info->flags & IS_EXTENSION)
        report_extension(checker, callee);
    checker->model->uses_log |= info->owner == OWNER_LOG;
    expr->kind = EXPR_BUILTIN;
    expr->op = (uint8_t)id;
    expr->symbol = owner;
    expr->left = NULL;
    expr->flags |= info->flags & HAS_EFFECT ? CHANGES_STATE : 0;
    return info->flags & GIVES_NUMBER ? TYPE_NUMBER
           : info->flags & GIVES_TEXT ? TYPE_TEXT
                                      : TYPE_NOTHING;
}

// Returns BUILTIN_COUNT after reporting an error.
static Builtin find_member(Checker *checker, const Expr *member, Symbol **symbol) {
    *symbol = means_test_object(checker, member) ? NULL : look_up(member->left);
    const Owner owner = *symbol ? symbol_owner(*symbol) : owner_named(member->left->name->text);
    const Builtin id = owner ? builtin_named(owner, member->name->text) : BUILTIN_COUNT;
    if (owner == OWNER_TEST && !is_in_test_file(checker, member)) {
        REPORT(checker, UNDECLARED, member->left->span,
               "`test` exists only in the files of a project's tests folder");
        return BUILTIN_COUNT;
    }
    if (!*symbol && !owner)
        report_undeclared(checker, member->left);
    else if (id == BUILTIN_COUNT && !(*symbol && (*symbol)->kind == SYMBOL_BROKEN))
        report_unknown_member(checker, member, owner);
    return id;
}

Type check_property(Checker *checker, Expr *expr, const Expr *member) {
    Symbol *owner = NULL;
    const Builtin id = find_member(checker, member, &owner);
    if (id == BUILTIN_COUNT)
        return check_orphans(checker, expr->right);
    if (id == BUILTIN_ARRAY_SIZE)
        return check_array_size(checker, expr, member, owner);
    const BuiltinInfo *const info = &builtin_table[id];
    const char *const problem = info->form == FORM_CALL ? "is a function: call it with parentheses"
                                : *info->parameters && !expr->right ? "needs an index in brackets"
                                : !*info->parameters && expr->right ? "takes no index"
                                                                    : NULL;
    if (!problem)
        return check_builtin(checker, expr, member, id, owner);
    REPORT(checker, TYPE, expr->span, "`%s` %s", source_of(checker, member), problem);
    return TYPE_ERROR;
}

static Type check_method_call(Checker *checker, Expr *call) {
    Symbol *owner = NULL;
    const Builtin id = find_member(checker, call->left, &owner);
    if (id == BUILTIN_COUNT)
        return check_orphans(checker, call->right);
    if (builtin_table[id].form == FORM_CALL)
        return check_builtin(checker, call, call->left, id, owner);
    REPORT(checker, TYPE, call->span, "`%s` is a value, and takes no parentheses",
           source_of(checker, call->left));
    return TYPE_ERROR;
}

Type check_call(Checker *checker, Expr *call) {
    const Expr *const callee = call->left;
    if (!checker->routine) {
        REPORT(checker, NOT_CONSTANT, call->span,
               "a call is not constant, so it cannot be part of a declaration");
        return TYPE_ERROR;
    }
    if (callee->kind == EXPR_MEMBER)
        return check_method_call(checker, call);
    Symbol *const symbol = look_up(callee);
    const char *const name = callee->name->text;
    if (symbol && symbol->kind == SYMBOL_FUNCTION)
        return check_function_call(checker, call, symbol);
    if (!symbol && builtin_named(OWNER_NONE, name) != BUILTIN_COUNT)
        return check_builtin(checker, call, callee, builtin_named(OWNER_NONE, name), NULL);
    if (!symbol)
        report_undeclared(checker, callee);
    // The arguments of another language's function are that language's too, such as `HIGH`.
    if ((!symbol || symbol->kind == SYMBOL_BROKEN) &&
        translate_name(checker, &(Diagnostic){0}, callee))
        return TYPE_ERROR;
    if (!symbol)
        return check_orphans(checker, call->right);
    if (symbol->kind == SYMBOL_THREAD)
        REPORT(checker, TYPE, call->span, "`%s` is a thread, and cannot be called", name)->help =
            arena_format(checker->arena, "start it with `threadstart %s`", name);
    else if (symbol->kind != SYMBOL_BROKEN && (character_after(checker, callee->span) == '(' ||
                                               !report_joined_lines(checker, call->span.end - 1)))
        REPORT(checker, TYPE, callee->span, "`%s` is not a function", name)->help =
            symbol->rank ? "an index goes in square brackets" : NULL;
    return check_orphans(checker, call->right);
}
