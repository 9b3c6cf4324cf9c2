// Prints a command's result or writes it to a file, and fails if it cannot.
#include "cli/cli.h"

static bool print_whole(Invocation *call, Bytes bytes) {
    const Outcome outcome = print_bytes(STANDARD_OUTPUT, bytes);
    // A reader such as `head` that has seen enough needs no message.
    if (outcome.cause == CAUSE_UNWANTED)
        return fail_quietly(call, STATUS_PROJECT);
    return !outcome.cause ||
           FAIL(&call->error, STATUS_PROJECT, "cannot write the output: %s", outcome.reason);
}

bool print_result(Invocation *call, const Buffer *text) {
    return print_whole(call, buffer_bytes(text));
}

bool names_standard_output(const char *path) {
    return strcmp(path, "-") == 0 || os_is_standard_output(path);
}

bool write_result(Invocation *call, const char *path, Bytes contents, FileAccess access) {
    return strcmp(path, "-") == 0 ? print_whole(call, contents)
                                  : file_replace(call->arena, path, contents, access, &call->error);
}
