// Reads the properties that a debugger may show, with the handlers that the program itself uses.
#include "dsc/properties.h"
#include "runtime/vm/core.h"

bool machine_read_property(Machine *machine, Builtin id, uint32_t handle, int32_t *value) {
    const Call call = {.id = id, .accumulator = (int32_t)handle};
    switch (id) {
    case BUILTIN_YEAR:
    case BUILTIN_MONTH:
    case BUILTIN_DAY:
    case BUILTIN_WDAY:
    case BUILTIN_HOUR:
    case BUILTIN_MINUTE:
    case BUILTIN_SECOND: *value = builtin_clock_field(machine, &call); return true;
    case BUILTIN_MODULE_ID:
    case BUILTIN_VER_MAJOR:
    case BUILTIN_VER_MINOR:
    case BUILTIN_FLASH_PENDING:
    case BUILTIN_MY_IP:
    case BUILTIN_BOOTING:
    case BUILTIN_TRIGGER_PORT:
    case BUILTIN_UPTIME:
    case BUILTIN_TICKS:
    case BUILTIN_CLOCK_IS_SET:
    case BUILTIN_NET_MASK:
    case BUILTIN_GATEWAY: *value = builtin_system_value(machine, &call); return true;
    default: return false;
    }
}
