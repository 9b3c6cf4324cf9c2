// What the files of the machine share with each other.
#ifndef DSC_RUNTIME_VM_CORE_H
#define DSC_RUNTIME_VM_CORE_H

#include "dsc/builtins.h"
#include "dsc/calendar.h"
#include "dsc/machine.h"

enum { NUMBER_TEXT_LIMIT = 32 };
// The route of a position that has not run yet. See chains.h.
enum { ROUTE_UNKNOWN = UINT8_MAX + 1 };

// Timers have the resolution of a board's tick, so that a loop of sleeps does not drift.
static inline uint64_t machine_tick(const Machine *machine) {
    return machine->now - machine->now % US_PER_MS;
}

static inline uint32_t machine_address_of(const Machine *machine, const uint8_t *data) {
    return (uint32_t)(data - machine->data);
}

static inline Thread *machine_thread(const Machine *machine, uint32_t index) {
    return &machine->memory.threads[index];
}

// An address and size from the program, as a reference. It is empty unless it lies among the
// globals or in the thread's own local strings and arrays.
static inline Reference machine_reference(const Machine *machine, const Thread *thread,
                                          uint32_t address, uint32_t size) {
    const uint64_t end = (uint64_t)address + size;
    const bool reachable =
        end <= machine->globals_end || (address >= thread->area && end <= thread->stack_end);
    return reachable ? (Reference){machine->data + address, size}
                     : (Reference){machine->data + machine->globals_end, 0};
}

// machine.c
void machine_report(Machine *machine, FaultKind kind);
void machine_note_saved_write(Machine *machine, uint32_t address);
void machine_plan_chore(Machine *machine, uint64_t due);
int32_t binding_number(const Machine *machine, Binding binding);
Bytes binding_text(const Machine *machine, Binding binding);
Binding machine_setting(const Machine *machine, BindingKey key);

// vm.c: runs the current thread until it blocks, ends or uses up its fuel.
void vm_run(Machine *machine);

// scheduler.c. Those that take no thread act on the current one, and clear `current`.
void scheduler_start(Machine *machine, Thread *thread);
void scheduler_poll(Machine *machine, Thread *thread);
void scheduler_trigger(Machine *machine, Thread *thread);
void scheduler_wake(Machine *machine, Thread *thread);
void scheduler_end(Machine *machine);
void scheduler_fail(Machine *machine, FaultKind kind);
void scheduler_sleep_until(Machine *machine, uint64_t deadline);
void scheduler_wait(Machine *machine);
void scheduler_queue_for_client(Machine *machine);
void scheduler_release_client(Machine *machine);

// timers.c
void timer_set(Machine *machine, Thread *thread, uint64_t deadline);
void timer_cancel(Machine *machine, Thread *thread);

static inline Thread *timer_earliest(const Machine *machine) {
    return machine->timer_count ? machine_thread(machine, machine->memory.threads[0].heap_entry)
                                : NULL;
}

// storage.c
void storage_load(Machine *machine);
void storage_note_write(Machine *machine, uint32_t address);
void storage_do_chores(Machine *machine);

static inline bool storage_holds(const Machine *machine, const uint8_t *at) {
    return machine_address_of(machine, at) < program_ram_start(&machine->program);
}

static inline void storage_note_if_saved(Machine *machine, const uint8_t *written) {
    if (storage_holds(machine, written))
        machine_note_saved_write(machine, machine_address_of(machine, written));
}

// ports.c
void ports_configure(Machine *machine);
void ports_sample_dsx(Machine *machine);
bool ports_level(const Machine *machine, uint32_t port);
// The same, after announcing any change of a dSx input.
bool ports_sample(Machine *machine, uint32_t port);
// How many other ports have changed since this one last did, or PORT_LAST if it never has.
size_t ports_age(const Machine *machine, uint32_t port);

// serial.c. Configuring returns the address after the FIFOs, or 0 if they pass `limit`.
uint32_t serial_configure(Machine *machine, uint32_t address, uint32_t limit);
void serial_do_chores(Machine *machine);

// system.c
bool machine_knows_time(const Machine *machine);

// equation.c
bool equations_are_used(const Program *program);
// Says that `string`, which may be empty, is being written, so the string written before it is
// complete. If that one is an equation with braces, its changes count from now.
void equation_note_text(Machine *machine, Reference string);

// watchers.c
enum { TERM_UNIT = 256 };

// What one string's equation remembers about the terms in its braces. A term that is a port holds
// the port's number, plus TERM_UNIT for each change still to report. Any other holds TERM_UNIT if
// it was last false, twice that if true, and zero if that is forgotten.
typedef struct {
    uint32_t address, size; // Of the string.
    uint32_t checksum;      // Of its text.
    uint32_t term_count;
    uint32_t terms[];
} Watcher;

// Returns NULL if the string has no watcher for its present text, and drops any for an older one.
Watcher *watcher_find(Machine *machine, Reference string, uint32_t term_count);
// Returns NULL if there is no room. The caller fills in the terms.
Watcher *watcher_add(Machine *machine, Reference string, uint32_t term_count);
void watchers_count_change(Machine *machine, uint32_t port);
void watchers_forget_changes(const Machine *machine);

// text.c
void text_begin(Machine *machine, Reference target, uint32_t length);
void text_append(Machine *machine, Bytes more);
void text_append_number(Machine *machine, int32_t value, uint32_t format, uint32_t width);
void text_copy_to(Machine *machine, Reference target);
// Writes the digits at the end of `room`.
Bytes number_text(uint8_t room[NUMBER_TEXT_LIMIT], uint32_t value, uint32_t base);
// Reads an optional sign and digits, and moves `text` past them.
int32_t number_from_text(Bytes *text);

static inline Bytes text_of(Reference string) {
    return (Bytes){string.data, bytes_find((Bytes){string.data, string.size}, 0)};
}

// One use of a built-in, whose signature in builtins.h says where its values are.
typedef struct {
    Builtin id;
    int32_t *slots;
    int32_t accumulator;
} Call;

enum { BUILTIN_L_SIZE = 3 };

// The string in two slots of the call, from `slot`.
Reference call_reference(const Machine *machine, const Call *call, size_t slot);

// The `count` bytes of `string` from `start`, or as many of them as exist.
static inline Reference reference_slice(Reference string, int32_t start, int32_t count) {
    const uint32_t from = start < 0 ? string.size : MIN((uint32_t)start, string.size);
    return (Reference){string.data + from, MIN((uint32_t)MAX(count, 0), string.size - from)};
}

static inline Bytes reference_bytes(Reference string) {
    return (Bytes){string.data, string.size};
}

// Each returns the new accumulator. Several built-ins may share a handler.
#define X(id, handler, ...) int32_t builtin_##handler(Machine *machine, const Call *call);
DSC_BUILTINS(X)
#undef X

#endif
