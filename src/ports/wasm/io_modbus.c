// A Modbus TCP relay board. libmodbus needs sockets of its own, so this frames the four requests.
#include "ports/hosted/io_modbus.h"
#include "ports/wasm/wasm.h"

enum { READ_COILS = 1, READ_INPUTS = 2, READ_REGISTERS = 4, WRITE_COIL = 5, EXCEPTION = 0x80 };
enum { ILLEGAL_FUNCTION = 1, ILLEGAL_VALUE = 3, COIL_ON = 0xFF00 };
// A frame is | transaction, 2 | protocol, 2 | length of the rest, 2 | unit | function | data |
enum {
    LENGTH_AT = 4,
    UNIT_AT = 6,
    FUNCTION_AT = 7,
    DATA_AT = 8,
    REQUEST_SIZE = 12,
    FRAME_ROOM = 260
};

static uint32_t get_big16(const uint8_t *at) {
    return (uint32_t)at[0] << 8 | at[1];
}

static void put_big16(uint8_t *at, uint32_t value) {
    at[0] = (uint8_t)(value >> 8);
    at[1] = (uint8_t)value;
}

static ModbusAnswer misunderstood(IoDevice *device) {
    error_set(&device->error, STATUS_BOARD, "its reply does not fit the request");
    return MODBUS_FAILED;
}

static ModbusAnswer receive(IoDevice *device, uint8_t *reply, size_t from, size_t to) {
    for (size_t got = 0; from < to; from += got)
        if (!(got = io_socket_receive(device, reply + from, to - from)))
            return strcmp(device->error.message, IO_SILENCE) == 0 ? MODBUS_SILENT : MODBUS_FAILED;
    return MODBUS_ANSWERED;
}

static ModbusAnswer refused(IoDevice *device, uint8_t code) {
    error_set(&device->error, STATUS_BOARD, "it answers with Modbus exception %u", code);
    return code == ILLEGAL_FUNCTION        ? MODBUS_NO_FUNCTION
           : code && code <= ILLEGAL_VALUE ? MODBUS_NO_POINT
                                           : MODBUS_FAILED;
}

// The reply's data must have `size` bytes.
static ModbusAnswer exchange(IoDevice *device, uint8_t function, uint32_t address, uint32_t value,
                             uint8_t reply[FRAME_ROOM], size_t size) {
    static uint16_t transaction;
    uint8_t request[REQUEST_SIZE] = {[UNIT_AT] = (uint8_t)device->target.unit, function};
    put_big16(request, ++transaction);
    put_big16(request + LENGTH_AT, REQUEST_SIZE - UNIT_AT);
    put_big16(request + DATA_AT, address);
    put_big16(request + DATA_AT + 2, value);
    if (!io_socket_send(device, (Bytes){request, sizeof request}))
        return MODBUS_FAILED;
    const ModbusAnswer head = receive(device, reply, 0, DATA_AT + 1);
    if (head != MODBUS_ANSWERED)
        return head;
    if (memcmp(reply, request, LENGTH_AT) != 0 || (reply[FUNCTION_AT] & ~EXCEPTION) != function)
        return misunderstood(device);
    if (reply[FUNCTION_AT] & EXCEPTION)
        return refused(device, reply[DATA_AT]);
    if (UNIT_AT + get_big16(reply + LENGTH_AT) != DATA_AT + size)
        return misunderstood(device);
    return receive(device, reply, DATA_AT + 1, DATA_AT + size);
}

static ModbusAnswer request_points(IoDevice *device, IoPoint kind, uint32_t count,
                                   IoLevels *levels) {
    static const uint8_t functions[] = {
        [IO_RELAYS] = READ_COILS, [IO_INPUTS] = READ_INPUTS, [IO_ANALOG] = READ_REGISTERS};
    const size_t size = kind == IO_ANALOG ? 2 * count : (count + 7) / 8;
    uint8_t reply[FRAME_ROOM] = {0};
    const uint8_t *const data = reply + DATA_AT + 1;
    const ModbusAnswer answer =
        exchange(device, functions[kind], device->target.first[kind], count, reply, 1 + size);
    if (answer != MODBUS_ANSWERED)
        return answer;
    if (reply[DATA_AT] != size)
        return misunderstood(device);
    for (size_t i = 0; kind == IO_ANALOG && i < count; i++)
        levels->analog[i] = (uint16_t)get_big16(data + 2 * i);
    if (kind != IO_ANALOG)
        *(kind == IO_RELAYS ? &levels->relays : &levels->lines) =
            (get32(data) | (uint64_t)get32(data + 4) << 32) & (((uint64_t)1 << count) - 1);
    return answer;
}

static bool read_points(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels) {
    return request_points(device, kind, count, levels) == MODBUS_ANSWERED;
}

static bool count_points(IoDevice *device, IoPoint kind, uint32_t *count) {
    return modbus_count_points(device, kind, count, request_points);
}

// A device confirms by repeating the request.
static bool write_relay(IoDevice *device, uint32_t port, bool on) {
    const uint32_t coil = device->target.first[IO_RELAYS] + port - 1;
    const uint32_t value = on ? COIL_ON : 0;
    uint8_t reply[FRAME_ROOM] = {0};
    if (exchange(device, WRITE_COIL, coil, value, reply, REQUEST_SIZE - DATA_AT) != MODBUS_ANSWERED)
        return false;
    if (get_big16(reply + DATA_AT) == coil && get_big16(reply + DATA_AT + 2) == value)
        return true;
    misunderstood(device);
    return false;
}

const IoDriver *io_driver_for(IoKind kind) {
    static const IoDriver modbus_tcp = {.open = io_socket_open,
                                        .close = io_close_descriptor,
                                        .count = count_points,
                                        .read = read_points,
                                        .write = write_relay};
    return kind == IO_DS ? &ds_driver : kind == IO_MODBUS_TCP ? &modbus_tcp : NULL;
}
