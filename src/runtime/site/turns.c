// Decides when a request should wait, so that the program sees each command before the next.
#include "dsc/calendar.h"
#include "runtime/site/web.h"

enum {
    TURN_MS = 50,       // For a thread to run, even among many that never rest.
    CLEARING_MS = 1000, // For a thread to clear the variable that triggers it.
    LONGEST_WAIT_MS = 3000,
};

static bool is_within(const Machine *machine, uint64_t since, uint32_t ms) {
    return machine->now - since < (uint64_t)ms * US_PER_MS;
}

static bool is_trigger_of(const Machine *machine, const WebVariable *variable, uint32_t thread) {
    const ThreadRecord record = program_thread(&machine->program, thread);
    return !is_port(variable) && record.trigger >= TRIGGER_INT8 &&
           record.source == variable->address;
}

bool is_trigger(const Machine *machine, const WebVariable *variable) {
    for (uint32_t i = 0; i < machine->program.thread_count; i++)
        if (is_trigger_of(machine, variable, i))
            return true;
    return false;
}

static bool triggers_thread(const Machine *machine, const WebVariable *variable) {
    for (uint32_t i = 0; i < machine->program.thread_count; i++)
        if (is_trigger_of(machine, variable, i) &&
            machine->memory.threads[i].state != THREAD_STOPPED)
            return true;
    return false;
}

static bool is_set(const Machine *machine, const WebVariable *variable) {
    const Bytes stored = machine_peek(machine, variable->address, value_width(variable->type));
    return get_unsigned(stored.data, stored.size) != 0;
}

// Returns the variable's watch. If it has none, a new one takes a free entry or the oldest.
static TriggerWatch *watch_of(Site *site, const WebVariable *variable) {
    TriggerWatch *oldest = site->watches;
    for (TriggerWatch *watch = site->watches; watch < site->watches + TRIGGER_WATCH_LIMIT;
         watch++) {
        if (watch->variable.size && watch->variable.address == variable->address)
            return watch;
        if (!watch->variable.size ||
            (oldest->variable.size && watch->written_at < oldest->written_at))
            oldest = watch;
    }
    *oldest = (TriggerWatch){.variable = *variable};
    return oldest;
}

bool watch_trigger(Site *site, const WebVariable *variable, int32_t number) {
    const Machine *const machine = site->machine;
    if (!triggers_thread(machine, variable))
        return false;
    TriggerWatch *const watch = watch_of(site, variable);
    const bool is_untaken = watch->was_set && is_set(machine, variable);
    const bool has_not_run = watch->written_at == machine->now;
    watch->is_cleared |= watch->was_set && !is_untaken;
    watch->is_kept = !watch->is_cleared && (watch->is_kept || (is_untaken && !has_not_run));
    watch->was_set = number != 0;
    watch->written_at = machine->now;
    return is_untaken && number && !watch->is_kept;
}

// A write of zero never waits, since it stops a thread that runs while its variable is set.
static bool sets_variable(const SiteRequest *request, const WebVariable *variable) {
    Fields rest = {target_query(request->target), request->body};
    for (Field field; take_field(&rest, &field);)
        if (is_name_of(field.name, variable) && !is_named(field.value.rest, "0"))
            return true;
    return false;
}

static bool would_displace_command(const Site *site, const SiteRequest *request) {
    for (size_t i = 0; i < TRIGGER_WATCH_LIMIT; i++) {
        const TriggerWatch *const watch = &site->watches[i];
        if (watch->was_set && !watch->is_kept && is_set(site->machine, &watch->variable) &&
            is_within(site->machine, watch->written_at, CLEARING_MS) &&
            sets_variable(request, &watch->variable))
            return true;
    }
    return false;
}

// Whether the thread that the last command woke is still running. Pages wait for that too, so that
// the page after a form shows what the program made of it.
static bool is_reacting(const Site *site) {
    return site->woken && is_within(site->machine, site->woken_at, TURN_MS) &&
           (site->woken->state == THREAD_READY || site->woken->state == THREAD_RUNNING);
}

bool site_must_wait(const Site *site, const SiteRequest *request, uint32_t waited_ms) {
    const Machine *const machine = site->machine;
    if (waited_ms >= LONGEST_WAIT_MS || machine->paused || machine->wants_restart)
        return false;
    if (is_reacting(site))
        return true;
    if (!site_is_command(request))
        return false;
    // A thread in the middle of its work may have read only some of a form's variables.
    const bool is_busy = machine->current || machine->ready.first;
    return (is_busy && waited_ms < TURN_MS && is_form(request)) ||
           would_displace_command(site, request);
}
