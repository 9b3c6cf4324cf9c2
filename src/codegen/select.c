// Generates `select`. Runs of constant cases become jump tables and binary searches, and the other
// cases are tested in turn.
#include "codegen/generator.h"
#include <stdlib.h>

enum { SHORTEST_RUN = 4, WIDEST_SPREAD_RANGE = 8, TABLE_LIMIT = 255, SPARSEST_TABLE = 3 };

typedef struct {
    int32_t value;
    Label body; // Labels are made in source order, so the lowest is the first match.
} Case;

typedef VECTOR(Case) Cases;

typedef struct {
    Generator *generator;
    Label end;
    int32_t subject; // The slot that holds the subject, or -1 if the tests leave it in A.
} Select;

static void load_subject(const Select *select) {
    if (select->subject >= 0)
        emit_load_slot(select->generator, select->subject);
}

static void generate_body(const Select *select, const Arm *arm, bool is_last) {
    generate_block(select->generator, arm->body);
    if (!is_last)
        emit_jump(select->generator, OP_JUMP, 0, 0, select->end);
}

static void generate_test(const Select *select, const Arm *arm, Label mismatch) {
    Generator *const generator = select->generator;
    if (arm->test->type == TYPE_TEXT) {
        emit(generator, OP_TEXT_IS, (int32_t)pool_offset(generator, name_bytes(arm->test->name)),
             0);
        emit_jump(generator, OP_JZ, 0, 0, mismatch);
        return;
    }
    const Comparison wanted = arm->kind == ARM_RANGE     ? COMPARE_GE
                              : arm->kind == ARM_COMPARE ? arm->comparison
                                                         : COMPARE_EQ;
    load_subject(select);
    generate_compare(generator, wanted ^ 1U, arm->test, mismatch);
    if (!arm->upper)
        return;
    load_subject(select);
    generate_compare(generator, COMPARE_GT, arm->upper, mismatch);
}

static const Arm *generate_arm(const Select *select, const Arm *arm) {
    const Label mismatch = new_label(select->generator);
    if (arm->test)
        generate_test(select, arm, mismatch);
    generate_body(select, arm, !arm->next);
    place_label(select->generator, mismatch);
    return arm->next;
}

// How many values a case stands for, or 0 if they are not a few constants.
static int64_t spread_of(const Arm *arm) {
    if (!arm || (arm->kind != ARM_VALUE && arm->kind != ARM_RANGE) ||
        !(arm->test->flags & IS_CONSTANT))
        return 0;
    if (!arm->upper)
        return 1;
    const int64_t spread = (int64_t)arm->upper->value - arm->test->value + 1;
    return arm->upper->flags & IS_CONSTANT && spread > 0 && spread <= WIDEST_SPREAD_RANGE ? spread
                                                                                          : 0;
}

static bool starts_run(const Arm *arm) {
    for (int length = 0; length < SHORTEST_RUN; length++, arm = arm->next)
        if (!spread_of(arm))
            return false;
    return true;
}

static int compare_cases(const void *left, const void *right) {
    const Case *const a = left;
    const Case *const b = right;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->body > b->body) - (a->body < b->body);
}

static void sort_and_drop_repeats(Cases *cases) {
    size_t kept = 0;
    if (cases->count)
        qsort(cases->items, cases->count, sizeof(Case), compare_cases);
    EACH (const Case, entry, *cases)
        if (!kept || entry->value != cases->items[kept - 1].value)
            cases->items[kept++] = *entry;
    cases->count = kept;
}

static void emit_table(Generator *generator, const Case *cases, size_t count, Label mismatch) {
    const int32_t low = cases[0].value;
    const int32_t span = cases[count - 1].value - low + 1;
    emit_jump(generator, OP_SWITCH8, low, span, (Label)generator->tables.count);
    for (int32_t offset = 0; offset < span; offset++)
        PUSH(generator->arena, generator->tables,
             cases->value == low + offset ? (cases++)->body : mismatch);
}

static void emit_search(Generator *generator, const Case *cases, size_t count, Label mismatch) {
    const int64_t span = (int64_t)cases[count - 1].value - cases[0].value + 1;
    if (count < SHORTEST_RUN) {
        for (size_t i = 0; i < count; i++)
            emit_compare(generator, COMPARE_EQ, constant_operand(cases[i].value), cases[i].body);
    } else if (span <= TABLE_LIMIT && span <= (int64_t)count * SPARSEST_TABLE &&
               cases[0].value == (int16_t)cases[0].value) {
        emit_table(generator, cases, count, mismatch);
    } else {
        const Label upper = new_label(generator);
        emit_compare(generator, COMPARE_GE, constant_operand(cases[count / 2].value), upper);
        emit_search(generator, cases, count / 2, mismatch);
        place_label(generator, upper);
        emit_search(generator, cases + count / 2, count - count / 2, mismatch);
        return;
    }
    emit_jump(generator, OP_JUMP, 0, 0, mismatch);
}

static const Arm *generate_run(const Select *select, const Arm *first) {
    Generator *const generator = select->generator;
    const Label mismatch = new_label(generator);
    Cases cases = {0};
    const Arm *end = first;
    for (; spread_of(end); end = end->next) {
        const Label body = new_label(generator);
        for (int32_t i = 0; i < spread_of(end); i++)
            PUSH(generator->arena, cases, (Case){end->test->value + i, body});
    }
    sort_and_drop_repeats(&cases);
    load_subject(select);
    if (cases.count)
        emit_search(generator, cases.items, cases.count, mismatch);
    Label body = mismatch;
    for (const Arm *arm = first; arm != end; arm = arm->next) {
        place_label(generator, ++body);
        generate_body(select, arm, !arm->next);
    }
    place_label(generator, mismatch);
    return end;
}

static bool tests_keep_accumulator(const Generator *generator, const Arm *arm) {
    for (; arm && arm->test; arm = arm->next)
        if (operand_of(generator, arm->test).kind == OPERAND_NONE ||
            (arm->upper && operand_of(generator, arm->upper).kind == OPERAND_NONE))
            return false;
    return true;
}

void generate_select(Generator *generator, const Statement *statement) {
    Select select = {generator, new_label(generator), -1};
    if (statement->value->type == TYPE_TEXT) {
        generate_text_reference(generator, statement->value, LITERAL_LIMIT + 1);
    } else {
        generate_number(generator, statement->value);
        if (!tests_keep_accumulator(generator, statement->arms))
            select.subject = emit_spill(generator);
    }
    for (const Arm *arm = statement->arms; arm;)
        arm = generator->optimise && starts_run(arm) ? generate_run(&select, arm)
                                                     : generate_arm(&select, arm);
    place_label(generator, select.end);
}
