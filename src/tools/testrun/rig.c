// Runs a test's virtual board in stretches. Between them it completes network requests, reboots the
// board, and lets a waiting test go on.
#include "tools/testrun/rig.h"

// A program that never rests is given this long to react, to boot and to answer.
enum {
    REACTION_US = 20 * US_PER_MS,
    BOOT_US = 500 * US_PER_MS,
    REPLY_US = 5000 * US_PER_MS,
    REBOOT_US = US_PER_MS
};

enum { HTTP_UNAVAILABLE = 503 };

void rig_interrupt(Rig *rig) {
    rig->has_news = rig->machine->paused = true;
}

void rig_settle(Rig *rig, int32_t result) {
    if (rig->machine->current != &rig->machine->memory.threads[rig->thread]) {
        rig_fail(rig, "only the test's own thread can act on the board");
        return;
    }
    rig->settling = (Settling){.is_on = true,
                               .deadline = rig->machine->now + REACTION_US,
                               .ticket = machine_suspend(rig->machine),
                               .result = result};
    rig_interrupt(rig);
}

void rig_await_reply(Rig *rig, Reference reply) {
    rig_settle(rig, 0);
    rig->settling.wants_reply = true;
    rig->settling.reply = reply;
    rig->settling.deadline = rig->machine->now + REPLY_US;
}

void rig_visit(Rig *rig, Visit visit) {
    visit.since = rig_now(rig);
    visit_advance(rig, &visit);
    if (rig->state != RIG_RUNNING)
        return;
    rig_settle(rig, visit.status);
    rig->settling.visit = visit;
}

void rig_fail_in(Rig *rig, const Thread *thread, const char *message) {
    const int32_t *const data = rig->machine->memory.data;
    if (rig->state == RIG_FAILED)
        return;
    rig->state = RIG_FAILED;
    rig->failure =
        (TestFailure){.message = message, .thread = machine_thread_index(rig->machine, thread)};
    if (thread->position)
        PUSH(rig->arena, rig->failure.positions,
             thread->position - (thread->state != THREAD_READY));
    for (uint32_t frame = thread->frame; frame > thread->stack_start;
         frame = frame_caller(data, frame))
        PUSH(rig->arena, rig->failure.positions, ((uint32_t)data[frame / 4 - 1] >> 8) - 1);
    rig_interrupt(rig);
}

void rig_fail(Rig *rig, const char *format, ...) {
    Machine *const machine = rig->machine;
    va_list arguments;
    va_start(arguments, format);
    const char *const message = arena_vformat(rig->arena, format, arguments);
    va_end(arguments);
    rig_fail_in(rig, machine->current ? machine->current : &machine->memory.threads[rig->thread],
                message);
    if (machine->current)
        machine_suspend(machine);
}

static void boot(Rig *rig) {
    Trap *const trap = rig->machine->trap;
    void *const trap_context = rig->machine->trap_context;
    const char *fault = virtual_boot(rig->board);
    if (!fault)
        fault = site_open(&rig->site, rig->machine, rig->compilation->web);
    rig->site.log = rig_note_refusal;
    rig->site.log_context = rig;
    rig->machine->trap = trap;
    rig->machine->trap_context = trap_context;
    rig->machine->test = test_object;
    rig->completions.count = 0;
    far_ends_forget_errors(rig);
    peers_connect(rig);
    rig->tcp_unread = (Bytes){0};
    if (rig->settling.visit.target)
        rig->settling.result = HTTP_UNAVAILABLE;
    rig->settling.visit = (Visit){0};
    rig->settling.wants_reply = false;
    rig->settling.deadline = BOOT_US;
    if (fault)
        rig_fail(rig, "the program cannot run: %s", fault);
}

static void reboot(Rig *rig) {
    Machine *const machine = rig->machine;
    Thread test = machine->memory.threads[rig->thread];
    const uint64_t elapsed = machine->now += REBOOT_US;
    // Whatever else it was waiting for has gone with the power.
    if (test.state == THREAD_WAITING && !rig->settling.is_on)
        test.state = THREAD_READY;
    memcpy(rig->saved_stack, machine->data + test.stack_start, test.stack_end - test.stack_start);
    rig->earlier_boots_us += elapsed;
    rig->has_cut_a_save |= rig->wants_power_cycle && (machine->save_due[AREA_EEPROM] != NEVER ||
                                                      machine->save_due[AREA_FLASH] != NEVER);
    rig->wants_power_cycle = false;
    boot(rig);
    // The numbers of a log that was cleared start again.
    if (rig->last_log_line && log_newest_sector(log_ring(&machine->log)) == machine->log.size)
        rig->last_log_line = 0;
    if (rig->test != NO_TEST)
        machine_adopt_thread(machine, rig->thread, &test, rig->saved_stack, elapsed);
}

static bool is_busy(const Machine *machine) {
    return machine_next_due(machine) <= machine->now;
}

static void start_test(Rig *rig) {
    uint8_t number[4];
    put32(number, (uint32_t)rig->test);
    machine_poke(rig->machine,
                 variable_named(&rig->compilation->generated.debug.globals, TEST_NUMBER)->address,
                 (Bytes){number, sizeof number});
    machine_start_thread(rig->machine, rig->thread);
}

// Lets a waiting test go on if its wait is over. Returns the time at which to check again.
static uint64_t tend_settling(Rig *rig) {
    Settling *const settling = &rig->settling;
    Machine *const machine = rig->machine;
    if (!settling->is_on)
        return NEVER;
    if (settling->visit.target) {
        if (!visit_advance(rig, &settling->visit))
            return machine->now + US_PER_MS;
        settling->result = settling->visit.status;
        settling->deadline = machine->now + REACTION_US;
    }
    if (settling->wants_reply && settling->result) {
        settling->wants_reply = false;
        settling->deadline = machine->now + REACTION_US;
    }
    if (machine->now < settling->deadline && (settling->wants_reply || is_busy(machine)))
        return settling->wants_reply ? settling->deadline : machine->now + 1;
    const Settling over = *settling;
    *settling = (Settling){0};
    if (over.starts_test)
        start_test(rig);
    else
        machine_complete(machine, over.ticket, over.result, (Bytes){0});
    return NEVER;
}

static uint64_t tend_completions(Rig *rig) {
    uint64_t next = NEVER;
    size_t kept = 0;
    EACH (const Completion, each, rig->completions) {
        if (each->due <= rig->machine->now) {
            machine_complete(rig->machine, each->ticket, each->result, each->reply);
        } else {
            next = MIN(next, each->due);
            rig->completions.items[kept++] = *each;
        }
    }
    rig->completions.count = kept;
    return next;
}

// Returns false if nothing more can happen.
static bool run_stretch(Rig *rig, uint64_t until) {
    Machine *const machine = rig->machine;
    const uint64_t completion = tend_completions(rig);
    const uint64_t settled = tend_settling(rig);
    const uint64_t next_bytes = far_ends_tend(rig);
    const uint64_t look = MIN(next_bytes, settled);
    if (MIN(MIN(completion, look), machine_next_due(machine)) == NEVER)
        return false;
    const uint64_t end = machine->now + MIN(until - rig_now(rig), NEVER - machine->now);
    machine_run(machine, MIN(MIN(completion, look), end));
    if (rig->has_news && !rig->device.agent.reason)
        machine->paused = false;
    rig->has_news = false;
    if (rig->state == RIG_RUNNING && (machine->wants_restart || rig->wants_power_cycle))
        reboot(rig);
    return true;
}

RigState rig_run(Rig *rig, uint64_t until) {
    while (rig->state == RIG_RUNNING && !rig->machine->paused && rig_now(rig) < until) {
        if (run_stretch(rig, until))
            continue;
        if (rig->test == NO_TEST)
            return RIG_IDLE;
        rig_fail(rig, "the test stopped before its end, and nothing can start it again");
    }
    return rig->state == RIG_RUNNING && rig->machine->paused ? RIG_PAUSED : rig->state;
}

static uint32_t test_thread(const DebugInfo *info) {
    for (uint32_t i = 0; i < info->routines.count; i++)
        if (strcmp(info->routines.items[i].name, TEST_THREAD) == 0)
            return i;
    return 0;
}

Rig *rig_new(Arena *arena, const Compilation *compilation, size_t test, uint32_t seed) {
    Rig *const rig = NEW(arena, Rig);
    VirtualBoard *const board =
        virtual_new(arena, compilation->model.board, compilation->generated.image, seed);
    *rig = (Rig){.arena = arena,
                 .compilation = compilation,
                 .board = board,
                 .machine = &board->machine,
                 .device = {.machine = &board->machine},
                 .refusal.arena = arena,
                 .test = test,
                 .thread = test_thread(&compilation->generated.debug),
                 .settling = {.is_on = test != NO_TEST, .starts_test = true},
                 .saved_stack = NEW_ARRAY(arena, uint8_t, RAM_LIMIT)};
    board->user = rig;
    world_connect(rig);
    boot(rig);
    return rig;
}

uint64_t rig_now(const Rig *rig) {
    return rig->earlier_boots_us + rig->machine->now;
}
const TestFailure *rig_failure(const Rig *rig) {
    return &rig->failure;
}
Device *rig_device(Rig *rig) {
    return &rig->device;
}

Bytes rig_take_console(Rig *rig) {
    const Bytes text = buffer_bytes(&rig->console);
    rig->console.size = 0;
    return text;
}
