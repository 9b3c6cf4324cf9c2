// dscript.cgi?Name=value. Every command of a request is checked before any is carried out.
#include "dsc/characters.h"
#include "runtime/core.h"
#include "runtime/web.h"

enum { TOGGLE = 2, LONGEST_NUMBER = 16, CHUNK = 64 };

static bool is_number_of(Bytes name, uint32_t number) {
    uint8_t room[NUMBER_TEXT_LIMIT];
    Bytes digits = bytes_after(name, 1);
    while (digits.size > 1 && digits.data[0] == '0')
        digits = bytes_after(digits, 1);
    return bytes_start_with(name, "V") && bytes_equal(digits, number_text(room, number, 10));
}

// Finds the variable that `command` starts with, by its name or else by its number.
static bool find_variable(const WebImage *web, Bytes command, WebVariable *found) {
    const Bytes name = {command.data, bytes_find(command, '=')};
    const uint32_t count = web->variable_count;
    for (uint32_t i = 0; name.size < command.size && i < 2 * count; i++) {
        *found = web_image_variable(web, i < count ? i : i - count);
        const bool matches =
            i < count ? bytes_equal(name, found->name) : is_number_of(name, found->number);
        if (matches && found->access & (MAY_WRITE | MAY_WRITE_WITH_USB))
            return true;
    }
    return false;
}

// Pages send equations such as `D1&R2` unescaped, so `&` ends a value only before another command.
static size_t value_size(const WebImage *web, Bytes value, bool is_text) {
    WebVariable next;
    size_t size = bytes_find(value, '&');
    while (is_text && size < value.size && !find_variable(web, bytes_after(value, size + 1), &next))
        size += 1 + bytes_find(bytes_after(value, size + 1), '&');
    return size;
}

// Takes a number and any comma after it. An emptied field sends nothing, which is zero.
static bool take_number(Bytes *encoded, int32_t *value) {
    uint8_t text[LONGEST_NUMBER];
    size_t size = 0;
    size_t digits = 0;
    for (uint8_t byte = 0; encoded->size && (byte = take_decoded(encoded)) != ',';) {
        if (size == sizeof text)
            return false;
        text[size++] = byte;
        digits += is_digit(byte);
    }
    while (size && text[size - 1] == ' ')
        size--;
    Bytes rest = {text, size};
    *value = number_from_text(&rest);
    return !rest.size && (digits || !size) && digits <= 10;
}

static bool write_numbers(Machine *machine, WebVariable variable, Bytes encoded, bool commits) {
    const uint32_t width = value_width(variable.type);
    uint32_t offset = 0;
    do {
        int32_t value = 0;
        uint8_t bytes[4];
        if (offset >= variable.size || !take_number(&encoded, &value))
            return false;
        put32(bytes, (uint32_t)value);
        if (commits && variable.kind == WEB_PORT)
            machine_write_port(machine, variable.address,
                               value == TOGGLE ? !machine_read_port(machine, variable.address)
                                               : value);
        else if (commits)
            machine_poke(machine, variable.address + offset, (Bytes){bytes, width});
        offset += width;
    } while (encoded.size);
    return true;
}

// The number of decoded bytes that fit without splitting a character.
static uint32_t fitting_size(Bytes encoded, uint32_t room) {
    uint32_t boundary = 0;
    for (uint32_t size = 0; size <= room; size++) {
        if (!encoded.size)
            return size;
        if (!utf8_continues(take_decoded(&encoded)))
            boundary = size;
    }
    return boundary;
}

static void write_text(Machine *machine, WebVariable variable, Bytes encoded) {
    const uint32_t length = fitting_size(encoded, variable.size);
    const uint32_t end = MIN(length + 1, variable.size);
    for (uint32_t at = 0; at < end; at += CHUNK) {
        uint8_t chunk[CHUNK];
        const uint32_t size = MIN(end - at, CHUNK);
        for (uint32_t i = 0; i < size; i++)
            chunk[i] = at + i < length ? take_decoded(&encoded) : 0;
        machine_poke(machine, variable.address + at, (Bytes){chunk, size});
    }
}

static int run_pass(const Exchange *exchange, bool commits) {
    const WebImage *const web = &exchange->site->web;
    for (Bytes rest = exchange->query; rest.size;) {
        WebVariable variable;
        // Clients add a parameter of their own to defeat caches.
        if (!find_variable(web, rest, &variable))
            return rest.data == exchange->query.data ? HTTP_STATUS_NOT_FOUND : HTTP_STATUS_OK;
        if (!(variable.access & MAY_WRITE) && !exchange->is_unlocked)
            return HTTP_STATUS_FORBIDDEN;
        rest = bytes_after(rest, bytes_find(rest, '=') + 1);
        const Bytes value = {rest.data, value_size(web, rest, variable.type == VALUE_STRING)};
        if (variable.type != VALUE_STRING &&
            !write_numbers(exchange->site->machine, variable, value, commits))
            return HTTP_STATUS_BAD_REQUEST;
        if (variable.type == VALUE_STRING && commits)
            write_text(exchange->site->machine, variable, value);
        rest = bytes_after(rest, value.size + 1);
    }
    return HTTP_STATUS_OK;
}

int run_commands(const Exchange *exchange) {
    if (!bytes_equal(exchange->request->method, bytes_of("GET")))
        return answer_plainly(exchange, HTTP_STATUS_BAD_METHOD, "Commands need GET.\n");
    if (exchange->site->is_read_only)
        return answer_plainly(exchange, HTTP_STATUS_UNAVAILABLE, "The board is being updated.\n");
    const int status = run_pass(exchange, false);
    if (status == HTTP_STATUS_NOT_FOUND)
        return answer_plainly(exchange, status, "The site names no such variable to write.\n");
    if (status == HTTP_STATUS_BAD_REQUEST)
        return answer_plainly(exchange, status, "The value is not a whole number.\n");
    if (status != HTTP_STATUS_OK)
        return answer_plainly(exchange, status, NO_PERMISSION);
    return answer_plainly(exchange, run_pass(exchange, true), "OK\n");
}
