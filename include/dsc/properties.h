// Lets a debugger read a built-in property, such as a clock's Hour, of a stopped machine.
#ifndef DSC_PROPERTIES_H
#define DSC_PROPERTIES_H

#include "dsc/builtins.h"
#include "dsc/machine.h"

// `handle` is that of the property's object, if it has one. Returns false for a property that
// cannot be read without disturbing the program.
bool machine_read_property(Machine *machine, Builtin id, uint32_t handle, int32_t *value);

#endif
