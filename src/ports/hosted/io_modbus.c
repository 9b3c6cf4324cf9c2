// Finds how many points a Modbus device has: the most that it answers for without an exception.
#include "ports/hosted/io_modbus.h"

// Many cheap devices say nothing where they should answer with an exception.
static bool explain_silence(IoDevice *device, IoPoint kind) {
    static const char *const advice[] = {
        [IO_RELAYS] = "coils (function 1): check its unit and wiring, or give its number of "
                      "relays as in relays=4",
        [IO_INPUTS] = "inputs (function 2): if it has none, add inputs=0&analog=0 to --io, or "
                      "else give their number",
        [IO_ANALOG] = "analogue inputs (function 4): if it has none, add analog=0 to --io, or "
                      "else give their number"};
    return FAIL(&device->error, STATUS_BOARD, "it does not answer a request for its %s",
                advice[kind]);
}

bool modbus_count_points(IoDevice *device, IoPoint kind, uint32_t *count, ModbusRead *read) {
    while (*count) {
        switch (read(device, kind, *count, &(IoLevels){0})) {
        case MODBUS_ANSWERED: return true;
        case MODBUS_NO_FUNCTION: *count = 0; break;
        case MODBUS_NO_POINT: --*count; break;
        case MODBUS_SILENT: return explain_silence(device, kind);
        case MODBUS_FAILED: return false;
        }
    }
    return true;
}
