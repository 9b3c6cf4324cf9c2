// Evaluates expressions that the user types. The compiler's parser reads them, so they mean what
// they would in the program, but they cannot call anything.
#include "dsc/arithmetic.h"
#include "dsc/properties.h"
#include "dsc/symbols/settings.h"
#include "tools/debugger/core.h"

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

// Returns NULL if there is none, or if the sources are not at hand.
static const Symbol *global_named(const Scope *scope, const char *name) {
    const Compilation *const compilation = scope->debugger->compilation;
    const Name *const own = compilation ? names_find(&compilation->names, bytes_of(name)) : NULL;
    return own ? own->global : NULL;
}

// The same, where the frame's own names hide the globals.
static const Symbol *symbol_in_scope(const Scope *scope, const char *name) {
    const Symbol *const routine =
        scope->frame ? global_named(scope, scope->frame->routine->name) : NULL;
    if (routine && routine->routine)
        EACH (Symbol *const, local, routine->routine->locals)
            if (strcmp((*local)->name->text, name) == 0)
                return *local;
    return global_named(scope, name);
}

static bool find_constant(const Scope *scope, const char *name, int32_t *value) {
    const Symbol *const own = symbol_in_scope(scope, name);
    const Predefined *const predefined = predefined_named(name);
    if (own && own->kind == SYMBOL_CONSTANT && (own->routine || !variable_in_scope(scope, name)))
        *value = own->value;
    else if (predefined && !variable_in_scope(scope, name))
        *value = predefined->value;
    else
        return false;
    return true;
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
                    "the debugger knows variables, ports, constants, operators and properties such "
                    "as `s.Length`, but no calls or formats");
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
    if (expr->kind == EXPR_NAME && find_constant(scope, expr->name->text, &value->number))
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

static bool measure_variable(const Scope *scope, const Expr *member, int32_t *number) {
    DebugPlace place;
    Bytes stored;
    if (!locate(scope, member->left, &place) ||
        !place_read(scope->debugger, &place, &stored, scope->error))
        return false;
    const bool is_string = place.variable.type == VALUE_STRING;
    const Builtin id = builtin_named(is_string ? OWNER_STRING : OWNER_ARRAY, member->name->text);
    if (!place.variable.rank ||
        (id != BUILTIN_LENGTH && id != BUILTIN_SIZE && id != BUILTIN_ARRAY_SIZE))
        return FAIL(scope->error, STATUS_USAGE, "%s has no property %s", place.variable.name,
                    member->name->text);
    *number = (int32_t)(id == BUILTIN_LENGTH ? bytes_find(stored, 0)
                                             : stored.size / value_width(place.variable.type));
    return true;
}

// Evaluates such as `grid.Size[2]`.
static bool measure_dimension(const Scope *scope, const Expr *element, int32_t *number) {
    const Expr *const member = element->left;
    DebugPlace place;
    int32_t dimension = 0;
    if (!measure_variable(scope, member, number) || !locate(scope, member->left, &place) ||
        !evaluate_number(scope, element->right, &dimension))
        return false;
    const VariableInfo *const array = &place.variable;
    if (array->type == VALUE_STRING || element->right->next || dimension < 1 ||
        (uint32_t)dimension > array->rank)
        return FAIL(scope->error, STATUS_USAGE, "%s has no such dimension", array->name);
    *number = (int32_t)array->dimensions[dimension - 1];
    return true;
}

static bool read_property(const Scope *scope, const Expr *member, Owner owner, const Symbol *object,
                          int32_t *number) {
    Rig *const rig = scope->debugger->rig;
    const char *const name = member->left->name->text;
    const Builtin id = builtin_named(owner, member->name->text);
    if (id == BUILTIN_COUNT)
        return FAIL(scope->error, STATUS_USAGE, "%s has no property %s", name, member->name->text);
    if (object && object->is_dispensable && !object->is_reached)
        return FAIL(scope->error, STATUS_USAGE, "%s is not in the program, since nothing uses it",
                    name);
    return (rig && machine_read_property(rig_device(rig)->machine, id,
                                         object ? (uint32_t)object->value : 0, number)) ||
           FAIL(scope->error, STATUS_USAGE,
                "the debugger cannot read %s.%s%s; have the program copy it into a variable", name,
                member->name->text, rig ? "" : " from a board on a port");
}

static bool evaluate_member(const Scope *scope, const Expr *member, int32_t *number) {
    const Expr *const left = member->left;
    if (left->kind != EXPR_NAME || variable_in_scope(scope, left->name->text))
        return measure_variable(scope, member, number);
    const Symbol *const global = global_named(scope, left->name->text);
    const Symbol *const object = global && global->kind == SYMBOL_OBJECT ? global : NULL;
    const Owner owner = object ? object->owner : owner_named(left->name->text);
    return owner == OWNER_NONE ? measure_variable(scope, member, number)
                               : read_property(scope, member, owner, object, number);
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
    case EXPR_MEMBER: return evaluate_member(scope, expr, &value->number);
    case EXPR_JOIN: return evaluate_join(scope, expr, value);
    case EXPR_NEGATE:
    case EXPR_ARITHMETIC:
    case EXPR_AND:
    case EXPR_OR: return evaluate_operator(scope, expr, value);
    default:
        return expr->kind == EXPR_INDEX && expr->left->kind == EXPR_MEMBER
                   ? measure_dimension(scope, expr, &value->number)
                   : evaluate_place(scope, expr, value);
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
    if (expr && expr->kind == EXPR_NAME && variable_in_scope(&scope, expr->name->text) &&
        !find_constant(&scope, expr->name->text, &result.number))
        return locate(&scope, expr, &place) && place_show(debugger, &place, true, value, error);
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
    GivenValue value;
    if (!text_to_store(&(Scope){debugger, frame, error}, &place->variable, &text) ||
        !value_parse(&debugger->scratch, &place->variable, text, &value, error))
        return false;
    const Bytes bytes = value.bytes;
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
