// Expressions that the user types. The compiler's parser reads them, so they mean what they would
// in the program, but they cannot call anything.
#include "debugger/core.h"
#include "dsc/arithmetic.h"
#include "dsc/settings.h"
#include <strings.h>

typedef struct {
    Debugger *debugger;
    const Frame *frame;
    Error *error;
} Scope;

typedef struct {
    int32_t number;
    const char *text; // NULL for a number.
} Value;

static bool evaluate(const Scope *scope, const Expr *expr, Value *value);

static const Expr *parse(Debugger *debugger, const char *text, Error *error) {
    Arena *const arena = &debugger->scratch;
    Diagnostics diagnostics = diagnostics_new(arena);
    Names names = {.arena = arena};
    Names literals = {.arena = arena};
    Lexer lexer = {.diagnostics = &diagnostics,
                   .names = &names,
                   .literals = &literals,
                   .defines = &(Strings){0}};
    Declarations declarations = {0};
    lexer_start(&lexer, sources_add(&diagnostics.sources, "", "",
                                    bytes_of(arena_format(arena, "const value (%s)", text))));
    parse_source(&lexer, &declarations);
    if (!diagnostics.errors && declarations.count == 1 && declarations.items[0]->values)
        return declarations.items[0]->values;
    error_set(error, STATUS_USAGE, "\"%s\" is not an expression", text);
    return NULL;
}

bool expression_is_sound(Debugger *debugger, const char *text, Error *error) {
    return parse(debugger, text, error);
}

static const VariableInfo *variable_in_scope(const Scope *scope, const char *name) {
    const VariableInfo *const local =
        scope->frame ? variable_named(&scope->frame->routine->locals, name) : NULL;
    return local ? local : variable_named(&scope->debugger->info.globals, name);
}

static bool find_constant(const Scope *scope, const Name *name, int32_t *value) {
    const Compilation *const compilation = scope->debugger->compilation;
    const Name *const own = compilation ? names_find(&compilation->names, name_bytes(name)) : NULL;
    const Predefined *predefined = predefined_constants;
    while (predefined->name && strcasecmp(predefined->name, name->text) != 0)
        predefined++;
    const bool is_own = own && own->global && own->global->kind == SYMBOL_CONSTANT;
    *value = is_own ? own->global->value : predefined->value;
    return !variable_in_scope(scope, name->text) && (is_own || predefined->name);
}

static bool evaluate_number(const Scope *scope, const Expr *expr, int32_t *number) {
    Value value = {0};
    const bool is_known = evaluate(scope, expr, &value);
    *number = value.number;
    return is_known &&
           (!value.text || FAIL(scope->error, STATUS_USAGE,
                                "\"%s\" is text, where a number is needed", value.text));
}

static bool select_element(const Scope *scope, const Expr *indexes, DebugPlace *place) {
    Arena *const arena = &scope->debugger->scratch;
    VariableInfo whole = place->variable;
    Buffer text = {.arena = arena};
    buffer_add_text(&text, whole.name);
    for (const Expr *index = indexes; index; index = index->next) {
        int32_t number = 0;
        if (!evaluate_number(scope, index, &number))
            return false;
        buffer_format(&text, "%c%d%s", index == indexes ? '[' : ',', number,
                      index->next ? "" : "]");
    }
    return variable_select(arena, &(VariableInfos){&whole, 1, 1}, buffer_text(&text),
                           &place->variable, scope->error);
}

static bool locate(const Scope *scope, const Expr *expr, DebugPlace *place) {
    const Expr *const name = expr->kind == EXPR_INDEX ? expr->left : expr;
    if (name->kind != EXPR_NAME)
        return FAIL(scope->error, STATUS_USAGE,
                    "the debugger knows variables, ports, constants and operators, but no calls or "
                    "built-ins");
    const VariableInfo *const variable = variable_in_scope(scope, name->name->text);
    if (!variable) {
        variable_select(&scope->debugger->scratch, &scope->debugger->info.globals, name->name->text,
                        &place->variable, scope->error);
        return false;
    }
    return debugger_place(scope->debugger, scope->frame, variable, place, scope->error) &&
           (name == expr || select_element(scope, expr->right, place));
}

static bool evaluate_place(const Scope *scope, const Expr *expr, Value *value) {
    DebugPlace place;
    Bytes stored;
    if (expr->kind == EXPR_NAME && find_constant(scope, expr->name, &value->number))
        return true;
    if (!locate(scope, expr, &place) || !place_read(scope->debugger, &place, &stored, scope->error))
        return false;
    if (place.variable.type == VALUE_STRING)
        value->text = arena_copy(&scope->debugger->scratch, stored.data, stored.size);
    else if (place.variable.rank)
        return FAIL(scope->error, STATUS_USAGE, "%s is an array, and needs an index here",
                    place.variable.name);
    else
        value->number = get_signed(stored.data, MIN(stored.size, 4));
    // The bytes of a string have no sign.
    if (expr->kind == EXPR_INDEX &&
        variable_in_scope(scope, expr->left->name->text)->type == VALUE_STRING)
        value->number &= 0xFF;
    return true;
}

static const char *as_text(const Scope *scope, Value value) {
    return value.text ? value.text : arena_format(&scope->debugger->scratch, "%d", value.number);
}

static bool evaluate_comparison(const Scope *scope, const Expr *expr, Value *value) {
    Value left = {0};
    Value right = {0};
    if (!evaluate(scope, expr->left, &left) || !evaluate(scope, expr->right, &right))
        return false;
    if (left.text || right.text)
        value->number = comparison_holds((Comparison)expr->op,
                                         strcmp(as_text(scope, left), as_text(scope, right)), 0);
    else
        value->number = comparison_holds((Comparison)expr->op, left.number, right.number);
    return true;
}

static bool evaluate_operator(const Scope *scope, const Expr *expr, Value *value) {
    int32_t left = 0;
    int32_t right = 0;
    if (!evaluate_number(scope, expr->left, &left))
        return false;
    const bool is_decided = expr->kind == EXPR_NEGATE || (expr->kind == EXPR_AND && !left) ||
                            (expr->kind == EXPR_OR && left);
    if (!is_decided && !evaluate_number(scope, expr->right, &right))
        return false;
    if (expr->kind == EXPR_NEGATE)
        value->number = operator_apply(OPERATOR_SUB, 0, left);
    else if (expr->kind == EXPR_ARITHMETIC)
        value->number = operator_apply((Operator)expr->op, left, right);
    else
        value->number = (is_decided ? left : right) != 0;
    return true;
}

static bool evaluate_join(const Scope *scope, const Expr *expr, Value *value) {
    Buffer text = {.arena = &scope->debugger->scratch};
    for (const Expr *part = expr->right; part; part = part->next) {
        if (!evaluate(scope, part, value))
            return false;
        buffer_add_text(&text, as_text(scope, *value));
    }
    value->text = buffer_text(&text);
    return true;
}

static bool evaluate(const Scope *scope, const Expr *expr, Value *value) {
    *value = (Value){0};
    switch (expr->kind) {
    case EXPR_NUMBER: value->number = expr->value; return true;
    case EXPR_STRING: value->text = expr->name->text; return true;
    case EXPR_COMPARE: return evaluate_comparison(scope, expr, value);
    case EXPR_JOIN: return evaluate_join(scope, expr, value);
    case EXPR_NEGATE:
    case EXPR_ARITHMETIC:
    case EXPR_AND:
    case EXPR_OR: return evaluate_operator(scope, expr, value);
    default: return evaluate_place(scope, expr, value);
    }
}

bool debugger_find(Debugger *debugger, const Frame *frame, const char *text, DebugPlace *place,
                   Error *error) {
    const Expr *const expr = parse(debugger, text, error);
    if (expr && expr->kind != EXPR_NAME && expr->kind != EXPR_INDEX)
        return FAIL(error, STATUS_USAGE, "\"%s\" is not a variable or port", text);
    return expr && locate(&(Scope){debugger, frame, error}, expr, place);
}

bool debugger_evaluate(Debugger *debugger, const Frame *frame, const char *text, const char **value,
                       Error *error) {
    const Scope scope = {debugger, frame, error};
    const Expr *const expr = parse(debugger, text, error);
    Buffer json = {.arena = &debugger->scratch};
    DebugPlace place;
    Value result;
    if (expr && expr->kind == EXPR_NAME && variable_in_scope(&scope, expr->name->text))
        return locate(&scope, expr, &place) && debugger_show(debugger, &place, value, error);
    if (!expr || !evaluate(&scope, expr, &result))
        return false;
    if (result.text)
        buffer_add_json(&json, bytes_of(result.text));
    else
        buffer_add_decimal(&json, result.number);
    *value = buffer_text(&json);
    return true;
}

// A whole array takes a list of numbers, and anything else an expression.
static bool text_to_store(const Scope *scope, const VariableInfo *variable, const char **text) {
    if (variable->rank && variable->type != VALUE_STRING)
        return true;
    const Expr *const expr = parse(scope->debugger, *text, scope->error);
    Value value;
    if (!expr || !evaluate(scope, expr, &value))
        return false;
    *text = as_text(scope, value);
    return true;
}

bool debugger_assign(Debugger *debugger, const Frame *frame, const DebugPlace *place,
                     const char *text, Error *error) {
    uint8_t slot[4];
    Bytes bytes;
    if (!text_to_store(&(Scope){debugger, frame, error}, &place->variable, &text) ||
        !value_from_text(&debugger->scratch, &place->variable, text, &bytes, error))
        return false;
    if (place->is_slot)
        put32(slot, (uint32_t)get_signed(bytes.data, bytes.size));
    if (!connection_set(&debugger->connection, &place->variable,
                        place->is_slot ? (Bytes){slot, sizeof slot} : bytes, error))
        return false;
    // A watchpoint reports changes from the value that the user gave.
    for (uint32_t i = 0; i < debugger->watchpoint_count; i++)
        if (!watchpoint_update(debugger, &debugger->watchpoints[i], error))
            return false;
    return true;
}
