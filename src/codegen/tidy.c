// Shortens chains of jumps, and removes the steps that nothing reaches.
//
// A jump is never taken past the start of a statement, so a debugger sees every one that runs.
#include "codegen/generator.h"

enum { LONGEST_CHAIN = 16 };

static bool takes_no_space(const Step *step) {
    return step->op == STEP_LABEL || step->op == STEP_REMOVED;
}

// Every routine ends with an instruction, so this stays inside the list.
static const Step *first_real(const Step *step) {
    while (takes_no_space(step))
        step++;
    return step;
}

static const Step *destination(const Generator *generator, Label label) {
    return first_real(&generator->steps.items[generator->labels.items[label]]);
}

// Points a jump at the end of a chain of jumps. Conditional jumps are left alone, since a further
// target would often need the longer form.
static void thread_jump(const Generator *generator, Step *jump) {
    const Step *target = destination(generator, jump->label);
    for (int hops = 0; target->op == OP_JUMP && hops < LONGEST_CHAIN; hops++) {
        jump->label = target->label;
        target = destination(generator, jump->label);
    }
    if (target->op == OP_END || target->op == OP_RETURN)
        jump->op = target->op;
}

static void reach(Generator *generator, Label label) {
    PUSH(generator->arena, generator->pending, generator->labels.items[label]);
}

// Marks the steps that can run in their field `reach`, which is otherwise zero until assembly.
static void mark_from(Generator *generator, Step *step) {
    for (; !step->reach; step++) {
        step->reach = 1;
        if (step->op == OP_JUMP)
            thread_jump(generator, step);
        if (step_jumps(step))
            reach(generator, step->label);
        for (int32_t i = 0; step->op == OP_SWITCH8 && i < step->y; i++)
            reach(generator, generator->tables.items[step->label + (uint32_t)i]);
        if (!opcode_falls_through(step->op))
            return;
    }
}

void tidy_steps(Generator *generator) {
    mark_from(generator, generator->steps.items);
    while (generator->pending.count)
        mark_from(generator,
                  &generator->steps.items[generator->pending.items[--generator->pending.count]]);
    EACH (Step, step, generator->steps) {
        if (!step->reach)
            step->op = STEP_REMOVED;
        step->reach = 0;
    }
    EACH (Step, step, generator->steps) {
        const bool jumps_forward =
            step->op == OP_JUMP &&
            generator->steps.items + generator->labels.items[step->label] > step;
        if (jumps_forward && destination(generator, step->label) == first_real(step + 1))
            step->op = STEP_REMOVED;
    }
}
