#include "cli/cli.h"
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

bool print_result(Invocation *call, const Buffer *text) {
    if (descriptor_write(STDOUT_FILENO, buffer_bytes(text)))
        return true;
    // A reader such as `head` that has seen enough needs no message.
    return errno == EPIPE
               ? fail_quietly(call, STATUS_PROJECT)
               : FAIL(&call->error, STATUS_PROJECT, "cannot write the output: %s", strerror(errno));
}

bool wants_colour(int descriptor) {
    const char *const refusal = getenv("NO_COLOR");
    const char *const terminal = getenv("TERM");
    return isatty(descriptor) && !(refusal && *refusal) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}
