// Works out from the call graph which functions to keep, the largest string that each parameter can
// refer to, and the size of each thread's stack.
//
// Routines that can call each other in a circle form a group, and are treated as one.
#include "codegen/generator.h"

enum {
    // Text that is built from a parameter and passed round a recursion could grow without end.
    RECURSIVE_TEXT_LIMIT = 256,
    RECURSION_LEVELS = 16,
    LEAST_RECURSION_ROOM = 4 * 1024,
    MOST_RECURSION_ROOM = 32 * 1024,
    UNGROUPED = INT32_MAX,
};

typedef struct {
    Routine *routine;
    size_t next_call;
    uint32_t number, lowest; // When it was found, and the earliest open routine that it reaches.
} Visit;

// Finds the groups with Tarjan's algorithm for strongly connected components. It keeps its own
// stack, because a chain of calls can be too long for recursion.
typedef struct {
    Generator *generator;
    VECTOR(Visit) path;
    VECTOR(Routine *) open;
    uint32_t *numbers;
    uint32_t found;
} Search;

static void enter(Search *search, Routine *routine) {
    Arena *const arena = search->generator->arena;
    *layout_of(search->generator, routine) = (Layout){.is_used = true, .group = UNGROUPED};
    search->numbers[routine->order] = ++search->found;
    PUSH(arena, search->path, (Visit){routine, 0, search->found, search->found});
    PUSH(arena, search->open, routine);
}

static void leave(Search *search) {
    Generator *const generator = search->generator;
    const Visit visit = search->path.items[--search->path.count];
    if (search->path.count)
        search->path.items[search->path.count - 1].lowest =
            MIN(search->path.items[search->path.count - 1].lowest, visit.lowest);
    for (Routine *member = NULL; visit.lowest == visit.number && member != visit.routine;) {
        member = search->open.items[--search->open.count];
        layout_of(generator, member)->group = visit.number;
        PUSH(generator->arena, generator->callees_first, member);
    }
}

static void search_from(Search *search, Routine *root) {
    for (enter(search, root); search->path.count;) {
        Visit *const visit = &search->path.items[search->path.count - 1];
        Routine *const callee = visit->next_call < visit->routine->calls.count
                                    ? visit->routine->calls.items[visit->next_call++].callee
                                    : NULL;
        if (!callee)
            leave(search);
        else if (!search->numbers[callee->order])
            enter(search, callee);
        else if (layout_of(search->generator, callee)->group == UNGROUPED)
            visit->lowest = MIN(visit->lowest, search->numbers[callee->order]);
    }
}

static void add_in_order(Generator *generator, Routine *routine) {
    layout_of(generator, routine)->index =
        (uint32_t)generator->in_order.count - generator->thread_count;
    PUSH(generator->arena, generator->in_order, routine);
}

void order_routines(Generator *generator) {
    const Model *const model = generator->model;
    Search search = {.generator = generator,
                     .numbers = NEW_ARRAY(generator->arena, uint32_t, model->routines.count)};
    EACH (Routine *const, routine, model->routines)
        if (!search.numbers[(*routine)->order] &&
            (generator->keeps_unused ||
             (routine_is_thread(*routine) && !is_dropped((*routine)->symbol))))
            search_from(&search, *routine);
    add_in_order(generator, model->main);
    EACH (Routine *const, routine, model->routines)
        if (routine_is_thread(*routine) && *routine != model->main &&
            layout_of(generator, *routine)->is_used)
            add_in_order(generator, *routine);
    generator->thread_count = (uint32_t)generator->in_order.count;
    EACH (Routine *const, routine, model->routines)
        if (!routine_is_thread(*routine) && layout_of(generator, *routine)->is_used)
            add_in_order(generator, *routine);
}

Group group_at(const Generator *generator, size_t index) {
    Routine *const *const all = generator->callees_first.items;
    const uint32_t id = layout_of(generator, all[index])->group;
    size_t end = index + 1;
    while (index > 0 && layout_of(generator, all[index - 1])->group == id)
        index--;
    while (end < generator->callees_first.count && layout_of(generator, all[end])->group == id)
        end++;
    return (Group){all + index, end - index, id};
}

static bool is_string_parameter(const Symbol *symbol) {
    return symbol->storage == STORAGE_REFERENCE && symbol->type == VALUE_STRING;
}

// Returns the longest text that the group passes in calls to its own members if `inside`, or else
// in calls to other routines. In the second case it also enlarges their parameters to fit.
static uint32_t pass_bounds(const Generator *generator, Group group, bool inside) {
    uint32_t longest = 0;
    for (size_t i = 0; i < group.count; i++) {
        EACH (const CallSite, site, group.members[i]->calls) {
            if ((layout_of(generator, site->callee)->group == group.id) != inside)
                continue;
            Symbol *const *parameter = site->callee->locals.items;
            for (const Expr *argument = site->call->right; argument;
                 argument = argument->next, parameter++) {
                if (!is_string_parameter(*parameter))
                    continue;
                const uint32_t bound =
                    MAX(MIN(text_bound(argument), STRING_LIMIT),
                        inside && argument->kind == EXPR_JOIN ? RECURSIVE_TEXT_LIMIT : 0);
                longest = MAX(longest, bound);
                if (!inside)
                    (*parameter)->size = MAX((*parameter)->size, bound);
            }
        }
    }
    return longest;
}

// Inside a recursion any parameter may be passed as any other, so they share one size.
static void share_bound(Group group, uint32_t bound) {
    for (size_t i = 0; bound && i < group.count; i++)
        EACH (Symbol *const, local, group.members[i]->locals)
            if (is_string_parameter(*local))
                (*local)->size = MAX((*local)->size, bound);
}

void bound_string_parameters(Generator *generator) {
    // An earlier attempt at the same model has left its own bounds.
    EACH (Routine *const, routine, generator->callees_first)
        EACH (Symbol *const, local, (*routine)->locals)
            if (is_string_parameter(*local))
                (*local)->size = 1;
    for (size_t left = generator->callees_first.count; left;) {
        const Group group = group_at(generator, left - 1);
        share_bound(group, pass_bounds(generator, group, true));
        pass_bounds(generator, group, false);
        left -= group.count;
    }
}

// Sets each member's stack to what one pass through the whole group takes, and `room` to what any
// recursion in or under it should have besides.
static void size_group(const Generator *generator, Group group, uint32_t *room) {
    uint64_t frames = 0;
    uint32_t deepest = 0;
    uint32_t extra = 0;
    bool recurses = false;
    for (size_t i = 0; i < group.count; i++) {
        const Layout *const layout = layout_of(generator, group.members[i]);
        frames += layout->area_size + 4 * layout->slots;
        EACH (const CallUse, call, layout->calls) {
            const Layout *const callee = &generator->layouts[call->callee];
            const uint32_t overlap = 4 * (layout->slots - call->link_slot - 1);
            recurses |= callee->group == group.id;
            deepest = MAX(deepest, callee->stack_size - MIN(callee->stack_size, overlap));
            extra = MAX(extra, room[call->callee]);
        }
    }
    if (recurses)
        extra = (uint32_t)MAX(
            extra, MIN(MAX(frames * RECURSION_LEVELS, LEAST_RECURSION_ROOM), MOST_RECURSION_ROOM));
    for (size_t i = 0; i < group.count; i++) {
        layout_of(generator, group.members[i])->stack_size =
            (uint32_t)MIN(frames + deepest, RAM_LIMIT + 1);
        room[group.members[i]->order] = extra;
    }
}

// A stack size in the source was chosen for the vendor's frames, so it may raise the size that is
// worked out here but never lower it.
void size_stacks(Generator *generator) {
    uint32_t *const room = NEW_ARRAY(generator->arena, uint32_t, generator->model->routines.count);
    for (size_t done = 0; done < generator->callees_first.count;) {
        const Group group = group_at(generator, done);
        size_group(generator, group, room);
        done += group.count;
    }
    for (size_t i = 0; i < generator->thread_count; i++) {
        const Routine *const thread = generator->in_order.items[i];
        Layout *const layout = layout_of(generator, thread);
        const uint32_t size = thread->stack_size ? MAX(thread->stack_size, layout->stack_size)
                                                 : layout->stack_size + room[thread->order];
        layout->stack_size = (size + 3) / 4 * 4;
    }
}
