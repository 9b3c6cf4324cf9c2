// The value of --io: a place, then any settings as in a URL's query.
#include "dsc/characters.h"
#include "dsc/emulation.h"

enum { MODBUS_PORT = 502, DS_PORT = 17123, FIRST_ADDRESS_LIMIT = 65000 };

static bool read_number(Bytes digits, uint32_t least, uint32_t most, uint32_t *number) {
    *number = 0;
    for (size_t i = 0; i < digits.size; i++) {
        *number = *number * 10 + digits.data[i] - '0';
        if (!is_digit(digits.data[i]) || *number > most)
            return false;
    }
    return digits.size && *number >= least;
}

static bool read_parity(Bytes word, uint32_t *parity) {
    static const char *const names[] = {
        [PARITY_NONE] = "none", [PARITY_EVEN] = "even", [PARITY_ODD] = "odd"};
    for (*parity = 0; *parity < COUNT_OF(names); ++*parity)
        if (bytes_equal(word, bytes_of(names[*parity])))
            return true;
    return false;
}

static bool read_setting(Bytes setting, IoTarget *target) {
    const struct {
        const char *key;
        uint32_t *value, least, most;
    } numbers[] = {
        {"unit=", &target->unit, 1, 255},
        {"baud=", &target->baud, 300, 4000000},
        {"stop=", &target->stop_bits, 1, 2},
        {"relays=", &target->relays, 0, PORT_LAST_RELAY},
        {"inputs=", &target->inputs, 0, 40},
        {"analog=", &target->analog, 0, FLEX_LINES},
        {"first-relay=", &target->first_relay, 0, FIRST_ADDRESS_LIMIT},
        {"first-input=", &target->first_input, 0, FIRST_ADDRESS_LIMIT},
        {"first-analog=", &target->first_analog, 0, FIRST_ADDRESS_LIMIT},
    };
    const Bytes value = bytes_after(setting, bytes_find(setting, '=') + 1);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (bytes_start_with(setting, numbers[i].key))
            return read_number(value, numbers[i].least, numbers[i].most, numbers[i].value);
    return bytes_start_with(setting, "parity=") && read_parity(value, &target->parity);
}

static bool read_place(Bytes place, IoTarget *target) {
    static const char *const schemes[] = {
        [IO_MODBUS_TCP] = "modbus-tcp://", [IO_MODBUS_RTU] = "modbus-rtu:", [IO_DS] = "ds://"};
    while (target->kind < COUNT_OF(schemes) && !bytes_start_with(place, schemes[target->kind]))
        target->kind++;
    if (target->kind == COUNT_OF(schemes))
        return false;
    place = bytes_after(place, strlen(schemes[target->kind]));
    if (target->kind != IO_MODBUS_RTU)
        return host_port_parse(place, target->kind == IO_DS ? DS_PORT : MODBUS_PORT,
                               &target->server);
    if (!place.size || place.size >= sizeof target->device)
        return false;
    memcpy(target->device, place.data, place.size);
    return true;
}

bool io_target_parse(const char *text, IoTarget *target, Error *error) {
    const Bytes place = {(const uint8_t *)text, strcspn(text, "?")};
    *target = (IoTarget){.unit = 1,
                         .baud = 9600,
                         .stop_bits = 1,
                         .relays = IO_ANY_COUNT,
                         .inputs = IO_ANY_COUNT,
                         .analog = IO_ANY_COUNT};
    if (!read_place(place, target))
        return FAIL(
            error, STATUS_USAGE,
            "--io takes modbus-tcp://HOST:PORT, modbus-rtu:DEVICE or ds://HOST:PORT, not \"%s\"",
            text);
    for (Bytes rest = bytes_after(bytes_of(text), place.size + 1); rest.size;
         rest = bytes_after(rest, bytes_find(rest, '&') + 1)) {
        const Bytes setting = {rest.data, bytes_find(rest, '&')};
        if (!read_setting(setting, target))
            return FAIL(error, STATUS_USAGE,
                        "--io cannot use the setting \"%.*s\"; `man dsc` lists them",
                        (int)setting.size, (const char *)setting.data);
    }
    return true;
}
