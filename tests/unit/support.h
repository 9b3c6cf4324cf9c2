// Compiling and running a program inside a unit test. Everything lives until the test ends.
#ifndef DSC_TESTS_UNIT_SUPPORT_H
#define DSC_TESTS_UNIT_SUPPORT_H

#include "dsc/ports/virtual.h"
#include "dsc/project/compiler.h"
#include <criterion/criterion.h>

Arena *test_arena(void);
// Compiles one source for a dS2824, whether or not it has errors.
Compilation *try_compiling(const char *source, bool optimises);
// The same, for a source that must have none.
Compilation *compiled(const char *source);
// A virtual board that has just been switched on.
VirtualBoard *booted(const Compilation *compilation);
// A global or port, as JSON.
const char *value_of(VirtualBoard *board, const Compilation *compilation, const char *name);

#endif
