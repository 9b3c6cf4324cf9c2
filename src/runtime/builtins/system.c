// The `system`, `console` and `aes` objects.
#include "dsc/version.h"
#include "runtime/core.h"

static int32_t ms_until(const Machine *machine, uint64_t deadline) {
    return deadline == NEVER || deadline <= machine->now
               ? 0
               : (int32_t)((deadline - machine->now + US_PER_MS - 1) / US_PER_MS);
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

// The IV and the whole blocks after it, or nothing if the string cannot hold them.
static Reference cipher_room(const Machine *machine, const Call *call) {
    const Reference string = call_reference(machine, call, 0);
    const uint64_t size = (uint64_t)MAX(call->accumulator, 0) / AES_BLOCK * AES_BLOCK + AES_BLOCK;
    return (Reference){string.data, machine->hal->aes && size > AES_BLOCK && size <= string.size
                                        ? (uint32_t)size
                                        : 0};
}

// A failure wipes the bytes, so that plain text is never taken for cipher text.
static void apply_cipher(Machine *machine, bool encrypt, Reference room) {
    uint8_t key[AES_KEY_SIZE] = {0};
    uint8_t iv[AES_BLOCK];
    const Bytes text = machine_setting_text(machine, KEY_AES);
    if (text.size)
        memcpy(key, text.data, MIN(text.size, sizeof key));
    memcpy(iv, room.data, sizeof iv);
    if (!machine->hal->aes(encrypt, key, iv, room.data + AES_BLOCK, room.size - AES_BLOCK))
        memset(room.data, 0, room.size);
    storage_note_if_saved(machine, room.data);
}

static void wipe(const Machine *machine, const Call *call) {
    const Reference bytes = reference_slice(call_reference(machine, call, 0), 0, call->accumulator);
    memset(bytes.data, 0, bytes.size);
}

int32_t builtin_encrypt(Machine *machine, const Call *call) {
    const Reference room = cipher_room(machine, call);
    if (!room.size) {
        wipe(machine, call);
        return 0;
    }
    memmove(room.data + AES_BLOCK, room.data, room.size - AES_BLOCK);
    machine->hal->random(machine->hal->context, room.data, AES_BLOCK);
    apply_cipher(machine, true, room);
    return 0;
}

int32_t builtin_decrypt(Machine *machine, const Call *call) {
    const Reference room = cipher_room(machine, call);
    if (!room.size) {
        wipe(machine, call);
        return 0;
    }
    apply_cipher(machine, false, room);
    memmove(room.data, room.data + AES_BLOCK, room.size - AES_BLOCK);
    return 0;
}
