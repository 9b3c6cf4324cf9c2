// Why an operation failed: a message for the user and the exit status that goes with it.
#ifndef DSC_BASE_ERROR_H
#define DSC_BASE_ERROR_H

#include "dsc/base/arena.h"
#include <stdbool.h>

typedef enum { STATUS_OK, STATUS_PROJECT, STATUS_USAGE, STATUS_BOARD } Status;

typedef struct {
    Status status;
    char message[1024];
} Error;

void error_set(Error *error, Status status, const char *format, ...) PRINTF_LIKE(3, 4);

// Records the failure and evaluates to false, for `return FAIL(...)`.
#define FAIL(...) (error_set(__VA_ARGS__), false)

#endif
