// Formats the message of an Error.
#include "dsc/base/error.h"

#include <stdio.h>
#include <string.h>

void error_set(Error *error, Status status, const char *format, ...) {
    // The arguments may include the previous message, so it is replaced only afterwards.
    Error next = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(next.message, sizeof next.message, format, arguments);
    va_end(arguments);
    *error = next;
}
