// Keeps phrases out of hot code, since a step takes the processor longer than a plain instruction.
//
// Heat is the base 2 logarithm of how often code may run before its thread sleeps or ends. Loops
// add to it, and a function is as hot as its hottest call. A long loop, such as a main loop or a
// table of commands, heats only what it calls: its own code is where a program's bytes are, and no
// one part of it takes much of the time.
#include "codegen/recode.h"

enum { HOT = 5, LONG_LOOP_SIZE = 1024, LONGEST_STORE = 3 };

// What the loops of its routine add to an item.
typedef struct {
    int32_t own, callee;
} Heat;

typedef struct {
    const Compaction *compaction;
    Heat *loops;
    int32_t *called;   // The heat of each routine from its calls.
    uint32_t *callers; // How many calls of each routine are yet to be looked at.
} Survey;

static bool is_constant(const Item *item, int64_t *value) {
    *value = item->op == OP_ONE      ? 1
             : item->op == OP_LOAD_H ? (int16_t)item->operands
                                     : (int64_t)item->operands;
    return item->op >= OP_ZERO && item->op <= OP_LOAD_H;
}

// The index of the nearest `op` before item `from`, with at most one store between, or 0.
static uint32_t find_before(const Item *items, uint32_t from, Opcode op) {
    for (uint32_t at = from; at && from - at <= LONGEST_STORE; at--)
        if (items[at - 1].op == op)
            return at - 1;
    return 0;
}

// A `for` with constant bounds opens with the start, a store, the end and FOR. Any other loop may
// go round any number of times.
static int32_t loop_heat(const Item *items, uint32_t top, uint32_t bottom) {
    const bool is_for = items[bottom].op == OP_NEXT_L || items[bottom].op == OP_NEXT_G ||
                        find_before(items, bottom, OP_STEP) > top;
    const uint32_t opening = is_for ? find_before(items, top, OP_FOR) : 0;
    int64_t start = 0;
    int64_t end = 0;
    if (opening < 3 || !is_constant(&items[opening - 3], &start) ||
        !is_constant(&items[opening - 1], &end))
        return HOT;
    int32_t heat = 0;
    while (heat < HOT && MAX(end - start, start - end) >> heat)
        heat++;
    return heat;
}

static bool is_call(const Item *item) {
    return item->op == OP_CALL || item->op == OP_CALL_FAR;
}

static uint32_t callee_of(const Survey *survey, const Item *call) {
    return survey->compaction->program->thread_count +
           (uint32_t)(call->operands & (call->op == OP_CALL ? UINT8_MAX : UINT16_MAX));
}

static void add_heat(Heat *heat, Heat more) {
    *heat = (Heat){heat->own + more.own, heat->callee + more.callee};
}

static void survey_loops_and_calls(const Survey *survey) {
    const Compaction *const compaction = survey->compaction;
    uint32_t after_sleep = 0;
    for (uint32_t i = 0; i < compaction->count; i++) {
        const Item *const item = &compaction->items[i];
        after_sleep = item->op == OP_SLEEP ? i + 1 : after_sleep;
        if (is_call(item))
            survey->callers[callee_of(survey, item)]++;
        if (!(item->flags & ITEM_JUMPS) || item->operands > item->position)
            continue;
        const uint32_t top = compaction->item_at[item->operands];
        const int32_t heat = after_sleep > top ? 0 : loop_heat(compaction->items, top, i);
        const int32_t own = item->position - item->operands < LONG_LOOP_SIZE ? heat : 0;
        add_heat(&survey->loops[top], (Heat){own, heat});
        add_heat(&survey->loops[i + 1], (Heat){-own, -heat});
    }
    for (uint32_t i = 1; i < compaction->count; i++)
        add_heat(&survey->loops[i], survey->loops[i - 1]);
}

static uint32_t first_item(const Compaction *compaction, uint32_t routine) {
    return compaction->item_at[program_routine_start(compaction->program, routine)];
}

// Takes each routine after all its callers. Those that recursion leads to are never taken.
static void follow_calls(const Survey *survey) {
    const Compaction *const compaction = survey->compaction;
    VECTOR(uint32_t) ready = {0};
    for (uint32_t i = 0; i < compaction->program->routine_count; i++)
        if (!survey->callers[i])
            PUSH(compaction->arena, ready, i);
    while (ready.count) {
        const uint32_t caller = ready.items[--ready.count];
        const uint32_t end = first_item(compaction, caller + 1);
        for (uint32_t i = first_item(compaction, caller); i < end; i++) {
            if (!is_call(&compaction->items[i]))
                continue;
            const uint32_t callee = callee_of(survey, &compaction->items[i]);
            const int32_t heat = MIN(survey->called[caller] + survey->loops[i].callee, HOT);
            survey->called[callee] = MAX(survey->called[callee], heat);
            if (!--survey->callers[callee])
                PUSH(compaction->arena, ready, callee);
        }
    }
}

void keep_hot_items(const Compaction *compaction) {
    const uint32_t routines = compaction->program->routine_count;
    const Survey survey = {compaction, NEW_ARRAY(compaction->arena, Heat, compaction->count + 1),
                           NEW_ARRAY(compaction->arena, int32_t, routines),
                           NEW_ARRAY(compaction->arena, uint32_t, routines)};
    survey_loops_and_calls(&survey);
    follow_calls(&survey);
    for (uint32_t routine = 0; routine < routines; routine++) {
        const int32_t called = survey.callers[routine] ? HOT : survey.called[routine];
        const uint32_t end = first_item(compaction, routine + 1);
        for (uint32_t i = first_item(compaction, routine); i < end; i++)
            if (called + survey.loops[i].own >= HOT)
                compaction->items[i].flags |= ITEM_STAYS | ITEM_STARTS_RUN;
    }
}
