// What the Modbus drivers of both platforms share.
#ifndef DSC_PORTS_HOSTED_IO_MODBUS_H
#define DSC_PORTS_HOSTED_IO_MODBUS_H

#include "ports/hosted/io_driver.h"

typedef enum {
    MODBUS_ANSWERED,
    MODBUS_NO_FUNCTION,
    MODBUS_NO_POINT,
    MODBUS_SILENT,
    MODBUS_FAILED
} ModbusAnswer;

// As IoDriver.read. Any answer but the first also sets the device's error.
typedef ModbusAnswer ModbusRead(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels);

// As IoDriver.count.
bool modbus_count_points(IoDevice *device, IoPoint kind, uint32_t *count, ModbusRead *read);

#endif
