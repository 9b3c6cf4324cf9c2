// Applies the rules that set the `test` object apart from other built-ins.
#include "sema/test_calls.h"

bool is_in_test_file(const Checker *checker, const Expr *expr) {
    return compare_start_any_case(
               sources_find(&checker->diagnostics->sources, expr->span.start)->name, "tests/",
               strlen("tests/")) == 0;
}

bool means_test_object(const Checker *checker, const Expr *member) {
    return member->left->name->length == strlen("test") &&
           owner_named(member->left->name->text) == OWNER_TEST &&
           builtin_named(OWNER_TEST, member->name->text) != BUILTIN_COUNT &&
           is_in_test_file(checker, member);
}

// Whether the built-in takes the name of such a port or object as its first argument.
static bool takes_name_of(Builtin id, const Symbol *symbol) {
    switch (id) {
    case BUILTIN_TEST_SERIAL_FORMAT:
    case BUILTIN_TEST_SERIAL_CTS:
    case BUILTIN_TEST_SERIAL_ERRORS:
    case BUILTIN_TEST_SERIAL_IN:
    case BUILTIN_TEST_SERIAL_OUT: return symbol->owner == OWNER_SERIAL;
    case BUILTIN_TEST_CLIENT_IN:
    case BUILTIN_TEST_CLIENT_OUT:
    case BUILTIN_TEST_HANG_UP: return symbol->owner == OWNER_CLIENT;
    case BUILTIN_TEST_INPUT:
    case BUILTIN_TEST_ANALOG: return symbol->kind == SYMBOL_PORT;
    default: return false;
    }
}

static bool is_relay_or_led(const Symbol *port) {
    return port->declaration->object == OBJECT_DIGITALPORT && port->value < PORT_FIRST_LINE;
}

// A test of what must not happen would pass, since nothing hears such a port.
static void check_serial_number(Checker *checker, const Expr *number) {
    if (number->kind != EXPR_NUMBER || number->value < 1 || number->value > SERIAL_PORTS)
        return;
    EACH (const BoundValue, bound, checker->model->bindings)
        if ((int32_t)bound->key == KEY_SERIAL_FIFOS + 2 * (number->value - 1))
            return;
    REPORT(checker, ABSENT_PORT, number->span, "the program has no serial port %d", number->value)
        ->help = "give the name of its `serialport`";
}

void prepare_test_call(Checker *checker, Builtin id, Expr *arguments) {
    if (arguments && (id == BUILTIN_TEST_SERIAL_IN || id == BUILTIN_TEST_SERIAL_OUT))
        check_serial_number(checker, arguments);
    const Symbol *const symbol = arguments && arguments->kind == EXPR_NAME &&
                                         arguments->name->global && !arguments->name->local
                                     ? arguments->name->global
                                     : NULL;
    if (!symbol || !takes_name_of(id, symbol))
        return;
    if (id == BUILTIN_TEST_INPUT && is_relay_or_led(symbol))
        REPORT(checker, NOT_AN_INPUT, arguments->span, "`%s` is an output, so this sets input %d",
               symbol->name->text, symbol->value);
    look_up(arguments);
    arguments->kind = EXPR_NUMBER;
    arguments->flags |= IS_CONSTANT;
    arguments->value = symbol->value + (symbol->owner == OWNER_SERIAL);
}

bool check_test_equal(Checker *checker, Expr *got, Builtin *id) {
    const bool got_fits = check_text(checker, got);
    const bool want_fits = check_text(checker, got->next);
    if (got->type == TYPE_TEXT || got->next->type == TYPE_TEXT)
        *id = BUILTIN_TEST_EQUAL_TEXT;
    return got_fits && want_fits;
}
