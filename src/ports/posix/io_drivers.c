// Chooses the driver for each kind of --io target.
#include "ports/posix/io_drivers.h"

const IoDriver *io_driver_for(IoKind kind) {
    static const IoDriver *const drivers[] = {[IO_MODBUS_TCP] = &modbus_driver,
                                              [IO_MODBUS_RTU] = &modbus_driver,
                                              [IO_DS] = &ds_driver,
                                              [IO_GPIO] = &gpio_driver};
    return drivers[kind];
}
