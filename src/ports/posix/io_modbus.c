// Any Modbus relay board: relays are coils, lines discrete inputs, and analogue inputs input
// registers.
#include "ports/posix/io_driver.h"
#include <errno.h>
#include <modbus.h>
#include <stdio.h>

enum { MOST_POINTS = 40 };

typedef enum { TABLE_COILS, TABLE_INPUTS, TABLE_REGISTERS } Table;

static bool check(IoDevice *device, bool succeeded) {
    return succeeded || FAIL(&device->error, STATUS_BOARD, "%s", modbus_strerror(errno));
}

static bool read_table(const IoDevice *device, Table table, uint32_t count, uint8_t *bits,
                       uint16_t *registers) {
    const IoTarget *const target = &device->target;
    if (!count)
        return true;
    if (table == TABLE_COILS)
        return modbus_read_bits(device->modbus, (int)target->first_relay, (int)count, bits) >= 0;
    if (table == TABLE_INPUTS)
        return modbus_read_input_bits(device->modbus, (int)target->first_input, (int)count, bits) >=
               0;
    return modbus_read_input_registers(device->modbus, (int)target->first_analog, (int)count,
                                       registers) >= 0;
}

// Unless the user gave a count, it is the most that the device answers for without an exception.
static bool find_count(IoDevice *device, Table table, uint32_t given, uint32_t most,
                       uint32_t *count) {
    uint8_t bits[MOST_POINTS];
    uint16_t registers[FLEX_LINES];
    for (*count = given == IO_ANY_COUNT ? most : given;
         !read_table(device, table, *count, bits, registers);
         *count = errno == EMBXILFUN ? 0 : *count - 1)
        if (given != IO_ANY_COUNT ||
            (errno != EMBXILFUN && errno != EMBXILADD && errno != EMBXILVAL))
            return check(device, false);
    return true;
}

static modbus_t *new_context(const IoTarget *target) {
    char port[8];
    if (target->kind == IO_MODBUS_RTU)
        return modbus_new_rtu(target->device, (int)target->baud, "NEO"[target->parity], 8,
                              (int)target -> stop_bits);
    return snprintf(port, sizeof port, "%u", target->server.port) > 0
               ? modbus_new_tcp_pi(target->server.host, port)
               : NULL;
}

static bool connect_device(IoDevice *device) {
    const IoTarget *const target = &device->target;
    device->modbus = new_context(target);
    device->outputs = 0;
    return check(device,
                 device->modbus && modbus_set_slave(device->modbus, (int)target->unit) == 0 &&
                     modbus_set_response_timeout(device->modbus, IO_TIMEOUT_SECONDS, 0) == 0 &&
                     modbus_connect(device->modbus) == 0 && modbus_flush(device->modbus) >= 0) &&
           find_count(device, TABLE_COILS, target->relays, device->board->relays,
                      &device->relays) &&
           find_count(device, TABLE_INPUTS, target->inputs, device->board->lines,
                      &device->inputs) &&
           find_count(device, TABLE_REGISTERS, target->analog, board_analog_count(device->board),
                      &device->analog);
}

static void disconnect_device(IoDevice *device) {
    modbus_close(device->modbus);
    modbus_free(device->modbus);
    device->modbus = NULL;
}

static uint64_t packed(const uint8_t *bits, uint32_t count) {
    uint64_t all = 0;
    while (count--)
        all = all << 1 | (bits[count] != 0);
    return all;
}

static bool read_levels(IoDevice *device, IoLevels *levels) {
    uint8_t coils[MOST_POINTS] = {0};
    uint8_t inputs[MOST_POINTS] = {0};
    if (!check(device,
               read_table(device, TABLE_COILS, device->relays, coils, NULL) &&
                   read_table(device, TABLE_INPUTS, device->inputs, inputs, NULL) &&
                   read_table(device, TABLE_REGISTERS, device->analog, NULL, levels->analog)))
        return false;
    levels->relays = (uint32_t)packed(coils, device->relays);
    levels->lines = packed(inputs, device->inputs);
    return true;
}

static bool write_relay(IoDevice *device, uint32_t port, bool on) {
    return check(device, modbus_write_bit(device->modbus,
                                          (int)(device->target.first_relay + port - 1), on) >= 0);
}

const IoDriver modbus_driver = {connect_device, disconnect_device, read_levels, write_relay};
