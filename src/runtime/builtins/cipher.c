// Implements the `aes` object.
#include "runtime/vm/core.h"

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
