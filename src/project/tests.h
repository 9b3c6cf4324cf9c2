// The thread that runs a test is written as source, and compiled like any other.
#ifndef DSC_PROJECT_TESTS_H
#define DSC_PROJECT_TESTS_H

#include "dsc/project/compiler.h"

// Finds the tests among the declarations from `first` on.
void add_test_thread(Compilation *compilation, Lexer *lexer, size_t first);
// Drops the warnings about that thread's own source, which the user cannot change.
void drop_test_thread_warnings(Diagnostics *diagnostics);

#endif
