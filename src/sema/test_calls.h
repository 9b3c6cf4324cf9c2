// What sets the `test` object apart from other built-ins.
#ifndef DSC_SEMA_TEST_CALLS_H
#define DSC_SEMA_TEST_CALLS_H

#include "sema/checker.h"

bool is_in_test_file(const Checker *checker, const Expr *expr);
// In a test, `test.Expect` is the built-in even if the program has its own `test`.
bool means_test_object(const Checker *checker, const Expr *member);
// Where a port is wanted, its name stands for its number and not for its value.
void prepare_test_call(Checker *checker, Builtin id, Expr *arguments);
// Checks two arguments, and makes `*id` the built-in that compares their type.
bool check_test_equal(Checker *checker, Expr *got, Builtin *id);

#endif
