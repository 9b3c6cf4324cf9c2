// Finds what the routines that are kept really use, so that the others cost nothing: no entry in a
// table and, where they are a library's, no variable or thread.
#include "codegen/generator.h"
#include "dsc/characters.h"

enum { INDEXING_WEIGHT = 3 };

// A place that holds the index of a binding, and how many bindings in a row it stands for.
typedef struct {
    int32_t *index;
    uint32_t count;
} Handle;

typedef struct {
    Generator *generator;
    VECTOR(const Routine *) found;
    bool *is_found; // By Routine.order.
    VECTOR(Handle) handles;
} Usage;

// An object's value is the index of its bindings, except that a serial port's is its number.
static uint32_t binding_count(const Symbol *symbol) {
    switch (symbol->owner) {
    case OWNER_CLIENT: return CLIENT_TIMEOUT + 1;
    case OWNER_CLOCK: return CLOCK_DAYLIGHT + 1;
    case OWNER_MAIL: return MAIL_FROM + 1;
    default: return 0;
    }
}

// Only an attempt that leaves functions out can tell what is not reached.
static void note_use(const Usage *usage, Symbol *symbol, uint32_t weight) {
    symbol->reference_weight += weight;
    symbol->is_reached |= !usage->generator->keeps_unused;
}

static void note_routine(Usage *usage, const Routine *routine) {
    note_use(usage, routine->symbol, 0);
    if (!usage->is_found[routine->order])
        PUSH(usage->generator->arena, usage->found, routine);
    usage->is_found[routine->order] = true;
}

// A test may name an object as an argument, which the checker has turned into the object's value.
static void note_test_argument(Usage *usage, Expr *argument) {
    const bool was_name = argument && argument->kind == EXPR_NUMBER && argument->name &&
                          !(argument->flags & IS_NAMED);
    Symbol *const object = was_name ? argument->name->global : NULL;
    if (!object || !binding_count(object))
        return;
    note_use(usage, object, 0);
    PUSH(usage->generator->arena, usage->handles, (Handle){&argument->value, 1});
}

static void note_builtin(Usage *usage, const Expr *call) {
    const char *letter = builtin_table[call->op].signature;
    usage->generator->counts_statements |= call->op == BUILTIN_DESPATCH_COUNTER;
    usage->generator->model->uses_log |= builtin_table[call->op].owner == OWNER_LOG;
    if (call->symbol)
        note_use(usage, call->symbol, 1);
    if (builtin_table[call->op].owner == OWNER_TEST)
        note_test_argument(usage, call->right);
    letter += is_one_of(*letter, "RHh");
    for (Expr *argument = call->right; argument && *letter; argument = argument->next, letter++)
        if (*letter == 'g')
            PUSH(usage->generator->arena, usage->handles, (Handle){&argument->value, 1});
}

static uint32_t indexing_weight(const Expr *element) {
    uint32_t weight = 0;
    for (const Expr *index = element->right; index; index = index->next)
        weight += index->flags & IS_CONSTANT ? 0 : INDEXING_WEIGHT;
    return weight;
}

static void note_expressions(Usage *usage, const Expr *expr) {
    for (; expr; expr = expr->next) {
        if (expr->kind == EXPR_VARIABLE)
            note_use(usage, expr->symbol, 1);
        else if (expr->kind == EXPR_ELEMENT)
            note_use(usage, expr->symbol, indexing_weight(expr));
        else if (expr->kind == EXPR_BUILTIN)
            note_builtin(usage, expr);
        else if (expr->kind == EXPR_FUNCTION)
            note_routine(usage, expr->symbol->routine);
        note_expressions(usage, expr->left);
        note_expressions(usage, expr->right);
    }
}

static void note_block(Usage *usage, const Statement *statement) {
    for (; statement; statement = statement->next) {
        const StatementKind kind = statement->kind;
        note_expressions(usage, statement->target);
        note_expressions(usage, statement->value);
        if (kind == STATEMENT_START)
            note_routine(usage, statement->target->symbol->routine);
        if (kind == STATEMENT_FOR || kind == STATEMENT_DO)
            note_block(usage, statement->body);
        for (const Arm *arm = kind == STATEMENT_IF || kind == STATEMENT_SELECT ? statement->arms
                                                                               : NULL;
             arm; arm = arm->next) {
            note_expressions(usage, arm->test);
            note_expressions(usage, arm->upper);
            note_block(usage, arm->body);
        }
    }
}

static void add_object_handles(Usage *usage, const Symbols *symbols, bool *is_kept) {
    EACH (Symbol *const, entry, *symbols) {
        Symbol *const object = *entry;
        const uint32_t count = binding_count(object);
        if (!count)
            continue;
        if (object->routine ? object->is_reached : !is_dropped(object))
            PUSH(usage->generator->arena, usage->handles, (Handle){&object->value, count});
        else if (!object->routine)
            memset(is_kept + object->value, false, count * sizeof *is_kept);
    }
}

static bool *bindings_to_keep(Usage *usage) {
    const Model *const model = usage->generator->model;
    bool *const is_kept = NEW_ARRAY(usage->generator->arena, bool, model->bindings.count);
    for (size_t i = 0; i < model->global_binding_count; i++)
        is_kept[i] = true;
    add_object_handles(usage, &model->globals, is_kept);
    EACH (Routine *const, routine, model->routines)
        add_object_handles(usage, &(*routine)->locals, is_kept);
    EACH (const Handle, handle, usage->handles)
        for (uint32_t i = 0; i < handle->count; i++)
            is_kept[(uint32_t)*handle->index + i] = true;
    return is_kept;
}

static void drop_bindings(Usage *usage) {
    Model *const model = usage->generator->model;
    const bool *const is_kept = bindings_to_keep(usage);
    int32_t *const places = NEW_ARRAY(usage->generator->arena, int32_t, model->bindings.count);
    size_t kept = 0;
    for (size_t i = 0; i < model->bindings.count; i++) {
        places[i] = (int32_t)kept;
        if (is_kept[i])
            model->bindings.items[kept++] = model->bindings.items[i];
    }
    model->global_binding_count = model->bindings.count = kept;
    EACH (const Handle, handle, usage->handles)
        *handle->index = places[*handle->index];
}

// The name goes too, so that no later stage can find an address that is now another variable's.
static void drop_symbols(Symbols *symbols) {
    size_t kept = 0;
    EACH (Symbol *const, entry, *symbols) {
        Name *const name = (*entry)->declaration->name;
        const Routine *const owner = (*entry)->routine;
        if (!is_dropped(owner ? owner->symbol : *entry))
            symbols->items[kept++] = *entry;
        else if (name->global == *entry)
            name->global = NULL;
    }
    symbols->count = kept;
}

static void drop_variables(Model *model) {
    drop_symbols(&model->globals);
    drop_symbols(&model->statics);
    model->sizes[STORAGE_RAM] = 0;
    EACH (Symbol *const, variable, model->statics) {
        if ((*variable)->storage != STORAGE_RAM)
            continue;
        (*variable)->address =
            EEPROM_LIMIT + model->sizes[STORAGE_FLASH] + model->sizes[STORAGE_RAM];
        model->sizes[STORAGE_RAM] += (*variable)->size;
    }
}

void survey_usage(Generator *generator) {
    Model *const model = generator->model;
    Usage usage = {.generator = generator,
                   .is_found = NEW_ARRAY(generator->arena, bool, model->routines.count)};
    model->uses_log = false;
    EACH (Symbol *const, variable, model->statics) {
        (*variable)->reference_weight = 0;
        (*variable)->is_reached |= (*variable)->first_triggered != NULL;
    }
    EACH (Routine *const, routine, model->routines)
        if (generator->keeps_unused ||
            (routine_is_thread(*routine) && !(*routine)->symbol->is_dispensable))
            note_routine(&usage, *routine);
    for (size_t i = 0; i < usage.found.count; i++)
        note_block(&usage, usage.found.items[i]->declaration->body);
    if (!generator->keeps_unused)
        drop_bindings(&usage);
    EACH (const BoundValue, bound, model->bindings)
        if (bound->variable)
            note_use(&usage, (Symbol *)bound->variable, 1);
    if (!generator->keeps_unused)
        drop_variables(model);
}
