// Implements the `system` and `console` objects.
#include "dsc/version.h"
#include "runtime/vm/core.h"

static int32_t ms_until(const Machine *machine, uint64_t deadline) {
    return deadline == NEVER || deadline <= machine->now
               ? 0
               : (int32_t)((deadline - machine->now + US_PER_MS - 1) / US_PER_MS);
}

// A computer that has lost the time counts from 1970, and so is still before the year 2000.
bool machine_knows_time(const Machine *machine) {
    const int64_t year_2000_us = INT64_C(946684800) * US_PER_SECOND;
    return machine->boot_utc_us && machine->boot_utc_us + (int64_t)machine->now >= year_2000_us;
}

int32_t builtin_system_value(Machine *machine, const Call *call) {
    switch (call->id) {
    case BUILTIN_MODULE_ID: return machine->board->id;
    case BUILTIN_VER_MAJOR: return FIRMWARE_MAJOR;
    case BUILTIN_VER_MINOR: return FIRMWARE_MINOR;
    // It stays above zero until the save has really happened.
    case BUILTIN_FLASH_PENDING:
        return MAX(ms_until(machine, machine->save_due[AREA_FLASH]),
                   machine->save_due[AREA_FLASH] != NEVER);
    case BUILTIN_MY_IP: return (int32_t)machine->address;
    case BUILTIN_BOOTING: return machine->booting;
    case BUILTIN_THREAD_HANDLE: return (int32_t)machine_thread_index(machine, machine->current) + 1;
    case BUILTIN_UPTIME: return (int32_t)(uint32_t)(machine->now / US_PER_SECOND);
    case BUILTIN_TICKS: return (int32_t)(uint32_t)(machine->now / US_PER_MS);
    case BUILTIN_CLOCK_IS_SET: return machine_knows_time(machine);
    case BUILTIN_NET_MASK: return (int32_t)machine->mask;
    case BUILTIN_GATEWAY: return (int32_t)machine->gateway;
    default: return machine->ports.trigger_port;
    }
}

int32_t builtin_system_statements(Machine *machine, const Call *call) {
    (void)call;
    const uint32_t count = machine->statements;
    machine->statements = 0;
    return (int32_t)count;
}

int32_t builtin_system_random(Machine *machine, const Call *call) {
    (void)call;
    uint8_t bytes[4];
    machine->hal->random(machine->hal->context, bytes, sizeof bytes);
    return (int32_t)get32(bytes);
}

int32_t builtin_system_restart(Machine *machine, const Call *call) {
    (void)call;
    machine_flush(machine);
    machine->wants_restart = true;
    scheduler_wait(machine);
    return 0;
}

int32_t builtin_system_unlock(Machine *machine, const Call *call) {
    (void)call;
    machine->config_unlocked = true;
    return 0;
}

int32_t builtin_system_flag(Machine *machine, const Call *call) {
    const uint32_t index = (uint32_t)call->accumulator - 1;
    if (call->id == BUILTIN_RELAYS)
        return index < PORT_LAST_RELAY && ports_level(machine, index + 1);
    return index < 8 && (machine->ports.schedules >> index & 1);
}

int32_t builtin_system_set_flag(Machine *machine, const Call *call) {
    const uint32_t index = (uint32_t)call->slots[0] - 1;
    if (call->id == BUILTIN_SET_RELAYS && index < PORT_LAST_RELAY)
        machine_write_port(machine, index + 1, call->accumulator);
    if (call->id == BUILTIN_SET_SCHEDULES && index < 8)
        machine->ports.schedules = (uint8_t)((machine->ports.schedules & ~(1U << index)) |
                                             (call->accumulator ? 1U << index : 0));
    return 0;
}

int32_t builtin_system_sleep_left(Machine *machine, const Call *call) {
    const uint32_t index = (uint32_t)call->accumulator - 1;
    if (index >= machine->program.thread_count)
        return 0;
    const Thread *const thread = machine_thread(machine, index);
    return thread->state == THREAD_SLEEPING ? ms_until(machine, thread->deadline) : 0;
}

int32_t builtin_console_write(Machine *machine, const Call *call) {
    const Bytes text = text_of(call_reference(machine, call, 0));
    const MachineMemory *const memory = &machine->memory;
    for (size_t i = 0; memory->console_size && i < text.size; i++)
        memory->console[machine->console_written++ % memory->console_size] = text.data[i];
    if (machine->hal->console)
        machine->hal->console(machine->hal->context, text);
    return 0;
}
