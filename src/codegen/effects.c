// Works out which long strings a call may change, so that the others need not be copied before it.
//
// Passing a string to a function counts as writing it, in the routine that passes it. So what a
// routine does through its parameters need not be followed.
#include "codegen/generator.h"

enum { SHORT_STRINGS_BIT = 63 };

typedef struct {
    const Generator *generator;
    const Symbol *sought; // A string to look for among the writes, or NULL.
    bool is_found;
    Effects effects;
} Survey;

static uint64_t bit_of(const Generator *generator, const Symbol *string) {
    size_t index = string->size < LONG_STRING ? generator->long_strings.count : 0;
    while (index < generator->long_strings.count && generator->long_strings.items[index] != string)
        index++;
    return UINT64_C(1) << (index < generator->long_strings.count ? index : SHORT_STRINGS_BIT);
}

static void add_effects(Effects *effects, Effects more) {
    effects->writes |= more.writes;
    effects->waits |= more.waits;
}

static void note_write(Survey *survey, const Expr *target) {
    if ((target->kind != EXPR_VARIABLE && target->kind != EXPR_ELEMENT) ||
        target->symbol->type != VALUE_STRING)
        return;
    if (symbol_is_static(target->symbol))
        survey->effects.writes |= bit_of(survey->generator, target->symbol);
    survey->is_found |= survey->sought && may_overlap(target->symbol, survey->sought);
}

static void survey_expressions(Survey *survey, const Expr *expr) {
    for (; expr; expr = expr->next) {
        const BuiltinInfo *const builtin =
            expr->kind == EXPR_BUILTIN ? &builtin_table[expr->op] : NULL;
        if (expr->kind == EXPR_FUNCTION)
            add_effects(&survey->effects,
                        layout_of(survey->generator, expr->symbol->routine)->effects);
        if (builtin && builtin->flags & HAS_EFFECT && builtin->form == FORM_CALL)
            survey->effects.waits |= builtin->owner != OWNER_STRING;
        if (expr->kind == EXPR_FUNCTION || (builtin && strchr(builtin->signature, 'b')))
            for (const Expr *argument = expr->right; argument; argument = argument->next)
                if (argument->type == TYPE_TEXT)
                    note_write(survey, argument);
        survey_expressions(survey, expr->left);
        survey_expressions(survey, expr->right);
    }
}

static void survey_block(Survey *survey, const Statement *statement) {
    for (; statement; statement = statement->next) {
        const StatementKind kind = statement->kind;
        if (kind == STATEMENT_ASSIGN || kind == STATEMENT_COMPOUND) {
            note_write(survey, statement->target);
            survey_expressions(survey, statement->target);
        }
        survey_expressions(survey, statement->value);
        // A `do` may be spinning until another thread has done something.
        survey->effects.waits |=
            kind == STATEMENT_SLEEP || kind == STATEMENT_START || kind == STATEMENT_DO;
        if (kind == STATEMENT_FOR || kind == STATEMENT_DO)
            survey_block(survey, statement->body);
        if (kind != STATEMENT_IF && kind != STATEMENT_SELECT)
            continue;
        for (const Arm *arm = statement->arms; arm; arm = arm->next) {
            survey_expressions(survey, arm->test);
            survey_expressions(survey, arm->upper);
            survey_block(survey, arm->body);
        }
    }
}

static void find_group_effects(const Generator *generator, Group group) {
    Survey survey = {.generator = generator};
    for (size_t i = 0; i < group.count; i++)
        survey_block(&survey, group.members[i]->declaration->body);
    for (size_t i = 0; i < group.count; i++)
        layout_of(generator, group.members[i])->effects = survey.effects;
}

static void find_effects(Generator *generator) {
    generator->knows_effects = true;
    EACH (Symbol *const, variable, generator->model->statics)
        if ((*variable)->type == VALUE_STRING && (*variable)->size >= LONG_STRING &&
            generator->long_strings.count < SHORT_STRINGS_BIT)
            PUSH(generator->arena, generator->long_strings, *variable);
    for (size_t done = 0; done < generator->callees_first.count;) {
        const Group group = group_at(generator, done);
        find_group_effects(generator, group);
        done += group.count;
    }
    uint64_t written = 0;
    for (size_t i = 0; i < generator->thread_count; i++) {
        const uint64_t writes = layout_of(generator, generator->in_order.items[i])->effects.writes;
        generator->shared_writes |= written & writes;
        written |= writes;
    }
    generator->any_writes = written;
}

bool survives_calls(Generator *generator, const Symbol *string, const Symbol *target,
                    const Expr *text) {
    if (!generator->knows_effects)
        find_effects(generator);
    Survey survey = {.generator = generator, .sought = string};
    survey_expressions(&survey, text);
    if (survey.is_found || string->storage == STORAGE_AREA)
        return !survey.is_found;
    if (string->storage == STORAGE_REFERENCE)
        return !survey.effects.writes && !survey.effects.waits;
    // This thread writes the target, so another thread can too only if it is in `shared_writes`.
    const uint64_t by_others = string == target ? generator->shared_writes : generator->any_writes;
    const uint64_t writes = survey.effects.writes | (survey.effects.waits ? by_others : 0);
    return !(writes & bit_of(generator, string));
}
