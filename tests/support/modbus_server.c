// Usage: modbus-server tcp PORT, or modbus-server rtu DEVICE
//
// A libmodbus server for unit 1, with 8 coils, 8 inputs, 16 holding registers (1000 up) and 4 input
// registers (500 up). It prints "ready" and its port, then "coils" and their bits at each change.
// Each byte of stdin becomes the bits of the inputs.
#include <modbus.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BITS = 8, HOLDING = 16, READINGS = 4 };
enum { WATCH_STDIN, WATCH_LISTENER, WATCH_CLIENT, WATCH_COUNT };

static void check(bool succeeded, const char *what) {
    if (succeeded)
        return;
    perror(what);
    _exit(EXIT_FAILURE);
}

static int port_of(int listener) {
    struct sockaddr_in address = {0};
    return getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0
               ? ntohs(address.sin_port)
               : 0;
}

static modbus_mapping_t *new_mapping(void) {
    modbus_mapping_t *const mapping = modbus_mapping_new(BITS, BITS, HOLDING, READINGS);
    check(mapping, "mapping");
    for (int i = 0; i < HOLDING; i++)
        mapping->tab_registers[i] = (uint16_t)(1000 + i);
    for (int i = 0; i < READINGS; i++)
        mapping->tab_input_registers[i] = (uint16_t)(500 + i);
    return mapping;
}

static bool answer(modbus_t *context, modbus_mapping_t *mapping) {
    uint8_t request[MODBUS_MAX_ADU_LENGTH];
    const uint8_t before = modbus_get_byte_from_bits(mapping->tab_bits, 0, BITS);
    const int size = modbus_receive(context, request);
    if (size < 0 || (size > 0 && modbus_reply(context, request, size, mapping) < 0))
        return false;
    const uint8_t coils = modbus_get_byte_from_bits(mapping->tab_bits, 0, BITS);
    if (coils != before)
        dprintf(STDOUT_FILENO, "coils %u\n", coils);
    return true;
}

static _Noreturn void serve(modbus_t *context, modbus_mapping_t *mapping, int listener) {
    struct pollfd watched[WATCH_COUNT] = {
        {STDIN_FILENO, POLLIN, 0}, {listener, POLLIN, 0}, {modbus_get_socket(context), POLLIN, 0}};
    for (uint8_t inputs = 0;;) {
        check(poll(watched, WATCH_COUNT, -1) > 0, "poll");
        if (watched[WATCH_STDIN].revents && read(STDIN_FILENO, &inputs, 1) != 1)
            _exit(EXIT_SUCCESS);
        modbus_set_bits_from_byte(mapping->tab_input_bits, 0, inputs);
        if (watched[WATCH_CLIENT].revents && !answer(context, mapping) && listener >= 0)
            watched[WATCH_CLIENT].fd = -1;
        if (!watched[WATCH_LISTENER].revents)
            continue;
        modbus_close(context);
        watched[WATCH_CLIENT].fd = modbus_tcp_accept(context, &listener);
    }
}

int main(int count, char **words) {
    check(count == 3, "usage");
    const bool is_tcp = strcmp(words[1], "tcp") == 0;
    modbus_t *const context = is_tcp ? modbus_new_tcp("127.0.0.1", (int)strtol(words[2], NULL, 10))
                                     : modbus_new_rtu(words[2], 9600, 'N', 8, 2);
    check(context && modbus_set_slave(context, 1) == 0, "context");
    const int listener = is_tcp ? modbus_tcp_listen(context, 1) : -1;
    check(is_tcp ? listener >= 0 : modbus_connect(context) == 0, words[2]);
    dprintf(STDOUT_FILENO, "ready %d\n", port_of(listener));
    serve(context, new_mapping(), listener);
}
