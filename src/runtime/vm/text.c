// Builds text in a string. Text that does not fit is cut, and a terminator follows if there is
// room.
#include "dsc/characters.h"
#include "dsc/opcodes.h"
#include "runtime/vm/core.h"

static void terminate(Machine *machine) {
    if (machine->text_length < machine->text.size)
        machine->text.data[machine->text_length] = 0;
}

void text_begin(Machine *machine, Reference target, uint32_t length) {
    if (machine->has_equations)
        equation_note_text(machine, target);
    machine->text = target;
    machine->text_length = length;
    terminate(machine);
    storage_note_if_saved(machine, target.data);
}

void text_append(Machine *machine, Bytes more) {
    const uint32_t size = (uint32_t)MIN(more.size, machine->text.size - machine->text_length);
    uint8_t *const end = machine->text.data + machine->text_length;
    if (size == 1)
        *end = more.data[0];
    else if (size)
        memmove(end, more.data, size);
    machine->text_length += size;
    terminate(machine);
}

void text_copy_to(Machine *machine, Reference target) {
    const Bytes built = {machine->text.data, machine->text_length};
    text_begin(machine, target, 0);
    text_append(machine, built);
}

Bytes number_text(uint8_t room[NUMBER_TEXT_LIMIT], uint32_t value, uint32_t base) {
    size_t at = NUMBER_TEXT_LIMIT;
    do {
        // The constant divisor lets the compiler avoid a division for decimal.
        const uint32_t rest = base == 10 ? value / 10 : value / base;
        room[--at] = (uint8_t) "0123456789ABCDEF"[value - rest * base];
        value = rest;
    } while (value);
    return (Bytes){room + at, NUMBER_TEXT_LIMIT - at};
}

int32_t number_from_text(Bytes *text) {
    while (bytes_start_with(*text, " "))
        *text = bytes_after(*text, 1);
    const bool negative = bytes_start_with(*text, "-");
    if (negative || bytes_start_with(*text, "+"))
        *text = bytes_after(*text, 1);
    uint32_t value = 0;
    for (; text->size && is_digit(text->data[0]); *text = bytes_after(*text, 1))
        value = value * 10 + (uint32_t)(text->data[0] - '0');
    return (int32_t)(negative ? 0U - value : value);
}

static void append_repeated(Machine *machine, uint8_t byte, size_t count) {
    while (count--)
        text_append(machine, (Bytes){&byte, 1});
}

void text_append_number(Machine *machine, int32_t value, uint32_t format, uint32_t width) {
    const uint32_t style = format & ~(uint32_t)FORMAT_ZEROS;
    if (style == FORMAT_BYTE) {
        append_repeated(machine, (uint8_t)value, 1);
        return;
    }
    uint8_t room[NUMBER_TEXT_LIMIT];
    const bool negative = style == FORMAT_DECIMAL && value < 0;
    const Bytes digits = number_text(room, negative ? 0U - (uint32_t)value : (uint32_t)value,
                                     style == FORMAT_HEX      ? 16
                                     : style == FORMAT_BINARY ? 2
                                                              : 10);
    const size_t padding = width - MIN(width, digits.size + negative);
    append_repeated(machine, ' ', format & FORMAT_ZEROS ? 0 : padding);
    append_repeated(machine, '-', negative);
    append_repeated(machine, '0', format & FORMAT_ZEROS ? padding : 0);
    text_append(machine, digits);
}
