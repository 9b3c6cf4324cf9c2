// Reads the value of --io: a place, then any settings as in a URL's query.
#include "dsc/characters.h"
#include "dsc/emulator/emulation.h"
#include "dsc/os/console.h"

enum { MODBUS_PORT = 502, DS_PORT = 17123, FIRST_ADDRESS_LIMIT = 65000 };
enum { LAST_UNIT = 247, DIRECT_UNIT = 255 }; // The second is for a device that is no gateway.
enum {
    FOR_RTU = 1 << IO_MODBUS_RTU,
    FOR_MODBUS = FOR_RTU | 1 << IO_MODBUS_TCP,
    FOR_DEVICES = FOR_MODBUS | 1 << IO_DS
};

const char *const io_point_names[] = {
    [IO_RELAYS] = "relays", [IO_INPUTS] = "inputs", [IO_ANALOG] = "analog"};

static const char *const schemes[] = {[IO_MODBUS_TCP] = "modbus-tcp://",
                                      [IO_MODBUS_RTU] = "modbus-rtu:",
                                      [IO_DS] = "ds://",
                                      [IO_GPIO] = "gpio:"};

typedef struct {
    const char *key;
    uint32_t *value, least, most;
    uint32_t kinds; // A bit for each IoKind that has it.
} Setting;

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

static bool read_value(const Setting *setting, Bytes value, const IoTarget *target, Error *why) {
    const bool is_tcp = target->kind == IO_MODBUS_TCP;
    if (setting->value == &target->parity)
        return read_parity(value, setting->value) ||
               FAIL(why, STATUS_USAGE, "it takes none, even or odd");
    const bool may_be_direct = is_tcp && setting->value == &target->unit;
    return read_number(value, setting->least, setting->most, setting->value) ||
           (may_be_direct && read_number(value, DIRECT_UNIT, DIRECT_UNIT, setting->value)) ||
           FAIL(why, STATUS_USAGE, "it takes a number from %u to %u%s", setting->least,
                setting->most, may_be_direct ? ", or 255" : "");
}

typedef struct {
    uint32_t given; // A bit for each setting that has been read.
    bool warns;
} Reading;

static bool read_setting(Bytes text, IoTarget *target, Reading *reading, Error *why) {
    const Setting settings[] = {
        {"unit", &target->unit, 1, LAST_UNIT, FOR_MODBUS},
        {"baud", &target->baud, 300, 4000000, FOR_RTU},
        {"parity", &target->parity, 0, 0, FOR_RTU},
        {"stop", &target->stop_bits, 1, 2, FOR_RTU},
        {"relays", &target->counts[IO_RELAYS], 0, PORT_LAST_RELAY, FOR_DEVICES},
        {"inputs", &target->counts[IO_INPUTS], 0, IO_MOST_INPUTS, FOR_DEVICES},
        {"analog", &target->counts[IO_ANALOG], 0, FLEX_LINES, FOR_DEVICES},
        {"first-relay", &target->first[IO_RELAYS], 0, FIRST_ADDRESS_LIMIT, FOR_MODBUS},
        {"first-input", &target->first[IO_INPUTS], 0, FIRST_ADDRESS_LIMIT, FOR_MODBUS},
        {"first-analog", &target->first[IO_ANALOG], 0, FIRST_ADDRESS_LIMIT, FOR_MODBUS},
    };
    const Bytes key = {text.data, bytes_find(text, '=')};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (!bytes_equal(key, bytes_of(settings[i].key)))
            continue;
        const bool applies = settings[i].kinds >> target->kind & 1;
        if (reading->warns && !applies)
            say("warning: --io ignores %s, which does not apply to %s", settings[i].key,
                schemes[target->kind]);
        else if (reading->warns && reading->given >> i & 1)
            say("warning: --io has %s twice, and uses the last", settings[i].key);
        reading->given |= 1U << i;
        return !applies || read_value(&settings[i], bytes_after(text, key.size + 1), target, why);
    }
    return FAIL(why, STATUS_USAGE, "there is none of that name; `man dsc` lists them");
}

static bool read_place(Bytes place, IoTarget *target) {
    while (target->kind < COUNT_OF(schemes) && !bytes_start_with(place, schemes[target->kind]))
        target->kind++;
    if (target->kind == COUNT_OF(schemes))
        return false;
    place = bytes_after(place, strlen(schemes[target->kind]));
    if (target->kind == IO_MODBUS_TCP || target->kind == IO_DS)
        return host_port_parse(place, target->kind == IO_DS ? DS_PORT : MODBUS_PORT,
                               &target->server);
    if (!place.size || place.size >= sizeof target->device)
        return false;
    memcpy(target->device, place.data, place.size);
    return true;
}

static bool read_target(const char *text, IoTarget *target, Reading reading, Error *error) {
    const Bytes place = {(const uint8_t *)text, strcspn(text, "?")};
    *target = (IoTarget){.unit = 1,
                         .baud = 9600,
                         .stop_bits = 1,
                         .counts = {IO_ANY_COUNT, IO_ANY_COUNT, IO_ANY_COUNT}};
    Error why;
    if (!read_place(place, target))
        return FAIL(error, STATUS_USAGE,
                    "--io takes modbus-tcp://HOST:PORT, modbus-rtu:DEVICE, ds://HOST:PORT or "
                    "gpio:FILE, not \"%s\"",
                    text);
    for (Bytes rest = bytes_after(bytes_of(text), place.size + 1); rest.size;
         rest = bytes_after(rest, bytes_find(rest, '&') + 1)) {
        const Bytes setting = {rest.data, bytes_find(rest, '&')};
        if (!read_setting(setting, target, &reading, &why))
            return FAIL(error, STATUS_USAGE, "--io cannot use the setting \"%.*s\": %s",
                        (int)setting.size, (const char *)setting.data, why.message);
    }
    return true;
}

bool io_target_parse(const char *text, IoTarget *target, Error *error) {
    return read_target(text, target, (Reading){0}, error);
}

bool io_target_check(const char *text, Error *error) {
    return read_target(text, &(IoTarget){0}, (Reading){.warns = true}, error);
}
