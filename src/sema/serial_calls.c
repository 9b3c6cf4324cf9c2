// Checks the arguments of a serial port's Configure, as far as they are known before it runs.
#include "dsc/serial_framing.h"
#include "sema/checker.h"

static bool names_divisor(Checker *checker, const Expr *baud) {
    for (const Predefined *constant = predefined_constants; constant->name; constant++)
        if (constant->value == baud->value && bytes_start_with(bytes_of(constant->name), "baud") &&
            compare_any_case(constant->name, source_of(checker, baud)) == 0)
            return true;
    return false;
}

static void check_baud(Checker *checker, const Expr *baud) {
    if (names_divisor(checker, baud))
        REPORT(checker, ARGUMENTS, baud->span,
               "`Configure` takes the rate itself, but `%s` is a code for `BaudRate`",
               source_of(checker, baud))
            ->help = "write a plain number, such as 9600";
    else if (baud->value < SERIAL_LOWEST_BAUD || baud->value > SERIAL_HIGHEST_BAUD)
        REPORT(checker, ARGUMENTS, baud->span, "a baud rate is from %d to %d, not %d",
               SERIAL_LOWEST_BAUD, SERIAL_HIGHEST_BAUD, baud->value);
}

void check_serial_format(Checker *checker, const Expr *baud) {
    const Expr *const framing = baud->next;
    if (baud->flags & IS_CONSTANT)
        check_baud(checker, baud);
    if (framing->type == TYPE_NUMBER ||
        (framing->kind == EXPR_STRING &&
         !serial_framing_parse((Bytes){(const uint8_t *)framing->name->text, framing->name->length},
                               &(SerialFormat){0})))
        REPORT(checker, ARGUMENTS, framing->span,
               "a format is three characters in quotes, such as \"8N1\"")
            ->help =
            "they are the data bits, 5 to 8; the parity, N, E, O, M or S; and 1 or 2 stop bits";
}
