// Warns of loop counters that threads share, and of triggers that nothing clears.
#include "warnings/reviewer.h"

typedef VECTOR(const Routine *) Routines;

static RoutineFacts *facts_of(const Reviewer *reviewer, const Routine *routine) {
    return &reviewer->facts[routine->order];
}

// Lists `from` and all that it can call, leaving out what search number `visit` has already seen.
static void find_reachable(Reviewer *reviewer, const Routine *from, uint32_t visit,
                           Routines *found) {
    found->count = 0;
    PUSH(reviewer->arena, *found, from);
    facts_of(reviewer, from)->visit = visit;
    for (size_t i = 0; i < found->count; i++) {
        EACH (const CallSite, site, found->items[i]->calls) {
            if (facts_of(reviewer, site->callee)->visit == visit)
                continue;
            facts_of(reviewer, site->callee)->visit = visit;
            PUSH(reviewer->arena, *found, site->callee);
        }
    }
}

// Until the statement in which it first starts a thread, `main` has the board to itself.
static uint32_t end_of_boot(Reviewer *reviewer) {
    const Routine *const main = reviewer->model->main;
    uint32_t first_start =
        facts_of(reviewer, main)->first_start ? facts_of(reviewer, main)->first_start : UINT32_MAX;
    uint32_t end = 0;
    Routines called = {0};
    EACH (const CallSite, site, main->calls) {
        if (site->call->span.start > first_start)
            break;
        find_reachable(reviewer, site->callee, UINT32_MAX, &called);
        EACH (const Routine *const, routine, called)
            if (facts_of(reviewer, *routine)->first_start)
                first_start = site->call->span.start;
    }
    for (const Statement *statement = main->declaration->body;
         statement && statement->span.start <= first_start; statement = statement->next)
        end = statement->span.start;
    return end;
}

// Finds the threads that can run each routine. Its facts change at most twice, so this is linear.
static void find_runners(Reviewer *reviewer, uint32_t boot_end) {
    Routines pending = {0};
    EACH (Routine *const, thread, reviewer->model->routines) {
        if (!routine_is_thread(*thread) ||
            (!(*thread)->symbol->uses && *thread != reviewer->model->main))
            continue;
        facts_of(reviewer, *thread)->runner = *thread;
        PUSH(reviewer->arena, pending, *thread);
    }
    while (pending.count) {
        const Routine *const caller = pending.items[--pending.count];
        const RoutineFacts from = *facts_of(reviewer, caller);
        EACH (const CallSite, site, caller->calls) {
            RoutineFacts *const to = facts_of(reviewer, site->callee);
            if ((caller == reviewer->model->main && site->call->span.start < boot_end) ||
                to->has_many_runners || (to->runner == from.runner && !from.has_many_runners))
                continue;
            to->has_many_runners = to->runner || from.has_many_runners;
            to->runner = from.runner;
            PUSH(reviewer->arena, pending, site->callee);
        }
    }
}

// A counter's mark is its first thread's order plus one, and then REPORTED.
static void review_counters(Reviewer *reviewer) {
    enum { REPORTED = ROUTINE_LIMIT + 2 };
    const uint32_t boot_end = end_of_boot(reviewer);
    find_runners(reviewer, boot_end);
    EACH (const GlobalUse, loop, reviewer->counters) {
        const RoutineFacts *const facts = facts_of(reviewer, loop->routine);
        Symbol *const counter = loop->variable->symbol;
        if (!facts->runner || counter->mark == REPORTED ||
            (loop->routine == reviewer->model->main && loop->variable->span.start < boot_end))
            continue;
        const bool is_shared =
            facts->has_many_runners || (counter->mark && counter->mark != facts->runner->order + 1);
        counter->mark = is_shared ? REPORTED : facts->runner->order + 1;
        if (is_shared)
            WARN(reviewer, SHARED_COUNTER, loop->variable->span,
                 "more than one thread counts in the global `%s`", counter->name->text)
                ->help = arena_format(reviewer->arena, "declare `int32 %s` inside this routine",
                                      counter->name->text);
    }
    EACH (const GlobalUse, loop, reviewer->counters)
        loop->variable->symbol->mark = 0;
}

// Whether the thread's trigger variable gets cleared, as it also is by a restart. A thread that
// sleeps, and whose variable is cleared elsewhere, is meant to repeat until then.
static bool is_cleared(Reviewer *reviewer, const Routine *thread, Routines *reachable) {
    bool sleeps = false;
    find_reachable(reviewer, thread, thread->order + 1, reachable);
    EACH (const Routine *const, routine, *reachable) {
        if (facts_of(reviewer, *routine)->restarts)
            return true;
        sleeps |= facts_of(reviewer, *routine)->sleeps;
    }
    EACH (const GlobalUse, clear, reviewer->trigger_clears)
        if (clear->variable->symbol == thread->trigger_variable &&
            (sleeps || facts_of(reviewer, clear->routine)->visit == thread->order + 1))
            return true;
    return false;
}

static void review_triggers(Reviewer *reviewer) {
    Routines reachable = {0};
    // Most threads clear their variable themselves, and need no search.
    EACH (const GlobalUse, clear, reviewer->trigger_clears)
        if (clear->routine->trigger_variable == clear->variable->symbol)
            clear->routine->symbol->mark = 1;
    EACH (Routine *const, each, reviewer->model->routines) {
        const Routine *const thread = *each;
        if (thread->trigger_variable && !thread->symbol->mark &&
            !is_cleared(reviewer, thread, &reachable))
            WARN(reviewer, UNCLEARED_TRIGGER, thread->declaration->values->span,
                 "`%s` never clears `%s`, so once triggered it runs again and again",
                 thread->symbol->name->text, thread->trigger_variable->name->text)
                ->help = arena_format(reviewer->arena, "add `%s = 0` to the thread",
                                      thread->trigger_variable->name->text);
        thread->symbol->mark = 0;
    }
}

void review_threads(Reviewer *reviewer) {
    if (reviewer->counters.count)
        review_counters(reviewer);
    review_triggers(reviewer);
}
