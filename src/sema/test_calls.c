#include "sema/test_calls.h"
#include <strings.h>

bool is_in_test_file(const Checker *checker, const Expr *expr) {
    return strncasecmp(sources_find(&checker->diagnostics->sources, expr->span.start)->name,
                       "tests/", strlen("tests/")) == 0;
}

bool means_test_object(const Checker *checker, const Expr *member) {
    return member->left->name->length == strlen("test") &&
           owner_named(member->left->name->text) == OWNER_TEST &&
           builtin_named(OWNER_TEST, member->name->text) != BUILTIN_COUNT &&
           is_in_test_file(checker, member);
}

void prepare_test_call(Builtin id, Expr *arguments) {
    const bool wants_serial = id == BUILTIN_TEST_SERIAL_IN || id == BUILTIN_TEST_SERIAL_OUT;
    const bool wants_port = id == BUILTIN_TEST_INPUT || id == BUILTIN_TEST_ANALOG;
    const Symbol *const symbol = arguments && arguments->kind == EXPR_NAME &&
                                         arguments->name->global && !arguments->name->local
                                     ? arguments->name->global
                                     : NULL;
    if (!symbol ||
        !(wants_serial ? symbol->owner == OWNER_SERIAL : wants_port && symbol->kind == SYMBOL_PORT))
        return;
    look_up(arguments);
    arguments->kind = EXPR_NUMBER;
    arguments->flags |= IS_CONSTANT;
    arguments->value = symbol->value + wants_serial;
}

bool check_test_equal(Checker *checker, Expr *got, Builtin *id) {
    const bool got_fits = check_text(checker, got);
    const bool want_fits = check_text(checker, got->next);
    if (got->type == TYPE_TEXT || got->next->type == TYPE_TEXT)
        *id = BUILTIN_TEST_EQUAL_TEXT;
    return got_fits && want_fits;
}
