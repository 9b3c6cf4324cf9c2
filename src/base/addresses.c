// Reads and writes network addresses, host names and routes.
#include "dsc/base/addresses.h"

#include "dsc/base/text.h"
#include "dsc/characters.h"
#include <stdio.h>

// A number with a leading zero is refused, since some programs would read it as octal.
bool address_parse(const char *text, uint32_t *address) {
    uint8_t numbers[4];
    if (compare_any_case(text, "localhost") == 0)
        text = "127.0.0.1";
    for (size_t i = 0; i < sizeof numbers; i++) {
        const char *const start = text;
        unsigned number = 0;
        for (; is_digit(*text) && number <= UINT8_MAX; text++)
            number = number * 10 + (unsigned)(*text - '0');
        if (text == start || number > UINT8_MAX || (*start == '0' && text > start + 1) ||
            *text++ != (i + 1 < sizeof numbers ? '.' : 0))
            return false;
        numbers[i] = (uint8_t)number;
    }
    *address = get32(numbers);
    return true;
}

const char *address_text(uint32_t address, char text[ADDRESS_TEXT_SIZE]) {
    snprintf(text, ADDRESS_TEXT_SIZE, "%u.%u.%u.%u", address & 0xFF, address >> 8 & 0xFF,
             address >> 16 & 0xFF, address >> 24);
    return text;
}

bool host_port_set(HostPort *place, Bytes host, uint16_t port) {
    *place = (HostPort){.port = port};
    for (size_t i = 0; i < host.size; i++) {
        if (i == HOST_NAME_LIMIT ||
            !(is_name_character(host.data[i]) || is_one_of(host.data[i], ".-")))
            return false;
        place->host[i] = (char)host.data[i];
    }
    return host.size > 0;
}

bool host_port_parse(Bytes text, uint16_t default_port, HostPort *place) {
    const size_t colon = bytes_find(text, ':');
    uint32_t port = colon < text.size ? 0 : default_port;
    for (size_t i = colon + 1; i < text.size; i++) {
        port = port * 10 + text.data[i] - '0';
        if (!is_digit(text.data[i]) || port > UINT16_MAX)
            return false;
    }
    return port && host_port_set(place, (Bytes){text.data, colon}, (uint16_t)port);
}

bool route_parse(const char *text, Route *route) {
    const Bytes whole = bytes_of(text);
    const size_t equals = bytes_find(whole, '=');
    HostPort to;
    if (!host_port_parse((Bytes){whole.data, equals}, 0, &route->from) ||
        !host_port_parse(bytes_after(whole, equals + 1), 0, &to))
        return false;
    route->to.port = to.port;
    return address_parse(to.host, &route->to.address);
}
