// Loads a program, and lets a port read and write its memory and settings.
#include "runtime/vm/core.h"

enum { DEFAULT_TEMPERATURE = 233, DEFAULT_SUPPLY = 654 }; // 25 degrees and 12 volts.

#define TOO_LARGE "its variables, serial FIFOs and stacks do not fit in memory"

void machine_init(Machine *machine, const Hal *hal, const Board *board, Store *store,
                  MachineMemory memory) {
    memset(machine, 0, sizeof *machine);
    machine->hal = hal;
    machine->board = board;
    machine->store = store;
    machine->memory = memory;
    machine->data = (uint8_t *)memory.data;
    machine->data_size = MACHINE_DATA_SIZE;
    machine->chores_due = machine->save_due[AREA_EEPROM] = machine->save_due[AREA_FLASH] = NEVER;
    machine_set_analog(machine, ANALOG_TEMPERATURE, DEFAULT_TEMPERATURE);
    machine_set_analog(machine, ANALOG_SUPPLY, DEFAULT_SUPPLY);
}

static const char *check_program(const Machine *machine, Program *program, Bytes image) {
    const char *const fault = program_open(program, image);
    if (fault)
        return fault;
    if (program->board != machine->board->id)
        return "it was built for another board";
    if (program->thread_count > machine->memory.thread_capacity)
        return "it has more threads than this firmware allows";
    // The verifier borrows the data memory, for a bit to each byte of code.
    if (program->code.size / 8 >= machine->data_size ||
        program_ram_start(program) > store_part_limit(machine->store, PART_SETTINGS))
        return TOO_LARGE;
    return program_verify(program, machine->data);
}

static uint32_t place_threads(Machine *machine, uint32_t address) {
    for (uint32_t i = machine->program.thread_count; i--;) {
        const ThreadRecord record = program_thread(&machine->program, i);
        Thread *const thread = machine_thread(machine, i);
        *thread = (Thread){.trigger = (uint8_t)record.trigger,
                           .stack_start = address,
                           .stack_end = address + record.stack_size};
        thread->frame = thread->stack_start;
        thread->area = address = thread->stack_end;
        if (record.trigger >= TRIGGER_ACTIVE && record.trigger <= TRIGGER_CHANGE) {
            thread->next_listener = machine->ports.listeners[record.source];
            machine->ports.listeners[record.source] = (uint16_t)(i + 1);
        }
    }
    return address;
}

static bool lay_out_memory(Machine *machine) {
    const Program *const program = &machine->program;
    uint32_t limit =
        MIN(program_ram_start(program) + RAM_LIMIT, machine->data_size - LEAST_WATCHER_ROOM);
    for (uint32_t i = 0; i < program->thread_count; i++)
        limit -= MIN(program_thread(program, i).stack_size, limit);
    for (uint32_t i = 0; i < program->binding_count; i++)
        machine->settings[program_binding(program, i).key] = (uint16_t)(i + 1);
    machine->globals_end = program_globals_end(program);
    const uint32_t fifos_end =
        machine->globals_end > limit ? 0 : serial_configure(machine, machine->globals_end, limit);
    if (fifos_end)
        machine->stacks_end = place_threads(machine, (fifos_end + 3) / 4 * 4);
    return fifos_end != 0;
}

// The VM also reads a route after each step of a phrase, and the phrases lie just before the code.
static void forget_routes(const Machine *machine) {
#ifdef DSC_CHAINS
    for (size_t i = 0; i <= machine->program.phrases.size + machine->program.code.size; i++)
        machine->routes[i] = ROUTE_UNKNOWN;
#else
    (void)machine;
#endif
}

const char *machine_load(Machine *machine, Bytes image) {
    Program program;
    const char *const fault = check_program(machine, &program, image);
    if (fault)
        return fault;
    machine->program = program;
    memset(machine->data, 0, machine->data_size);
    if (!lay_out_memory(machine)) {
        const uint32_t data_size = machine->data_size;
        uint16_t *const routes = machine->routes;
        machine_init(machine, machine->hal, machine->board, machine->store, machine->memory);
        machine->data_size = data_size;
        machine->routes = routes;
        return TOO_LARGE;
    }
    forget_routes(machine);
    storage_load(machine);
    ports_configure(machine);
    machine->has_equations = equations_are_used(&program);
    scheduler_start(machine, machine_thread(machine, 0));
    return NULL;
}

void machine_report(Machine *machine, FaultKind kind) {
    const Thread *const thread = machine->current;
    machine->fault =
        thread ? (Fault){kind, machine_thread_index(machine, thread), thread->position - 1}
               : (Fault){.kind = kind};
    machine->fault_count++;
    if (machine->hal->fault)
        machine->hal->fault(machine->hal->context, machine->fault);
}

void machine_note_saved_write(Machine *machine, uint32_t address) {
    machine->has_written[address < EEPROM_LIMIT ? AREA_EEPROM : AREA_FLASH] = true;
    storage_note_write(machine, address);
}

void machine_plan_chore(Machine *machine, uint64_t due) {
    machine->chores_due = MIN(machine->chores_due, due);
}

Binding machine_setting(const Machine *machine, BindingKey key) {
    return program_binding(&machine->program, machine->settings[key] - 1U);
}

Bytes binding_text(const Machine *machine, Binding binding) {
    if (binding.kind == BOUND_LITERAL)
        return (Bytes){machine->program.pool.data + binding.value, binding.size};
    return binding.kind == BOUND_STRING
               ? text_of((Reference){machine->data + binding.value, binding.size})
               : (Bytes){0};
}

int32_t binding_number(const Machine *machine, Binding binding) {
    if (binding.kind == BOUND_NUMBER)
        return (int32_t)binding.value;
    if (binding.kind < BOUND_STRING)
        return get_signed(machine->data + binding.value, value_width((ValueType)binding.kind));
    Bytes text = binding_text(machine, binding);
    return number_from_text(&text);
}

int32_t machine_setting_number(const Machine *machine, BindingKey key) {
    return binding_number(machine, machine_setting(machine, key));
}
Bytes machine_setting_text(const Machine *machine, BindingKey key) {
    return binding_text(machine, machine_setting(machine, key));
}

Bytes machine_peek(const Machine *machine, uint32_t address, uint32_t size) {
    return (uint64_t)address + size <= machine->stacks_end ? (Bytes){machine->data + address, size}
                                                           : (Bytes){0};
}

// Whether the range touches a call's return link, which the VM trusts and so must not be written.
static bool covers_link(const Machine *machine, uint32_t address, uint32_t end) {
    for (uint32_t i = 0; end > machine->globals_end && i < machine->program.thread_count; i++) {
        const Thread *const thread = machine_thread(machine, i);
        for (uint32_t frame = thread->frame; frame > thread->stack_start;
             frame = frame_caller(machine->memory.data, frame))
            if (address < frame && end > frame - 4)
                return true;
    }
    return false;
}

bool machine_poke(Machine *machine, uint32_t address, Bytes bytes) {
    if (!machine_peek(machine, address, (uint32_t)bytes.size).size ||
        covers_link(machine, address, address + (uint32_t)bytes.size))
        return false;
    if (machine->has_equations)
        equation_note_text(machine, (Reference){machine->data + address, (uint32_t)bytes.size});
    memcpy(machine->data + address, bytes.data, bytes.size);
    storage_note_if_saved(machine, machine->data + address);
    for (uint32_t i = 0; i < machine->program.thread_count; i++)
        scheduler_poll(machine, machine_thread(machine, i));
    return true;
}

Bytes machine_console(const Machine *machine, uint32_t *position) {
    const uint32_t size = machine->memory.console_size;
    const uint32_t kept = MIN(machine->console_written, size);
    if (machine->console_written - *position > kept)
        *position = machine->console_written - kept;
    if (!size)
        return (Bytes){0};
    return (Bytes){machine->memory.console + *position % size,
                   MIN(machine->console_written - *position, size - *position % size)};
}
