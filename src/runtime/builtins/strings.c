// Implements the methods of strings.
#include "dsc/characters.h"
#include "runtime/vm/core.h"

Reference call_reference(const Machine *machine, const Call *call, size_t slot) {
    return machine_reference(machine, machine->current, (uint32_t)call->slots[slot],
                             (uint32_t)call->slots[slot + 1]);
}

int32_t builtin_string_length(Machine *machine, const Call *call) {
    (void)call;
    return (int32_t)text_of(machine->reference).size;
}

int32_t builtin_string_size(Machine *machine, const Call *call) {
    (void)call;
    return (int32_t)machine->reference.size;
}

int32_t builtin_string_same(Machine *machine, const Call *call) {
    return bytes_equal(text_of(call_reference(machine, call, 0)),
                       text_of(call_reference(machine, call, 2)));
}

int32_t builtin_string_slice(Machine *machine, const Call *call) {
    const int64_t length = (int64_t)text_of(machine->reference).size;
    const int64_t start = MIN(MAX(call->slots[0], 0), length);
    const int64_t end = MIN(MAX((int64_t)call->slots[0] + call->accumulator, start), length);
    uint32_t at = machine->text_length;
    text_append(machine, (Bytes){machine->reference.data + start, (size_t)(end - start)});
    for (uint8_t *const text = machine->text.data;
         call->id != BUILTIN_MID && at < machine->text_length; at++)
        text[at] = call->id == BUILTIN_TO_LOWER ? to_lower(text[at]) : to_upper(text[at]);
    return 0;
}

// The byte at `index`, or the terminator's value if that is outside the string.
static uint8_t byte_at(Reference string, uint32_t index) {
    return index < string.size ? string.data[index] : 0;
}

static uint32_t skip_spaces(Reference string, uint32_t index) {
    while (byte_at(string, index) == ' ')
        index++;
    return index;
}

int32_t builtin_string_number(Machine *machine, const Call *call) {
    const Reference string = machine->reference;
    uint32_t index = skip_spaces(string, (uint32_t)call->slots[0]);
    uint32_t value = 0;
    while (is_digit(byte_at(string, index)))
        value = value * 10 + (uint32_t)(string.data[index++] - '0');
    call->slots[0] = (int32_t)value;
    return (int32_t)index;
}

int32_t builtin_string_binary(Machine *machine, const Call *call) {
    uint32_t index = (uint32_t)call->slots[0];
    uint32_t value = 0;
    for (int32_t i = 0; i < MIN(call->accumulator, 4); i++)
        value = value << 8 | byte_at(machine->reference, index++);
    call->slots[0] = (int32_t)value;
    return (int32_t)index;
}

int32_t builtin_string_word(Machine *machine, const Call *call) {
    const Reference string = machine->reference;
    const uint32_t start = skip_spaces(string, (uint32_t)call->slots[0]);
    uint32_t end = start;
    while (is_alphanumeric(byte_at(string, end)))
        end++;
    if (end != start)
        text_append(machine, (Bytes){string.data + start, end - start});
    return (int32_t)end;
}

int32_t builtin_string_crc(Machine *machine, const Call *call) {
    const Reference covered = reference_slice(machine->reference, 0, call->slots[0]);
    const uint32_t polynomial = (uint16_t)call->accumulator;
    uint32_t crc = 0xFFFF;
    for (uint32_t i = 0; i < covered.size; i++) {
        crc ^= covered.data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? polynomial : 0);
    }
    return (int32_t)crc;
}
