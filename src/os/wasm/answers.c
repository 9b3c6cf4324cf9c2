// Collects the host's answers, and words its failures as the native build's C library does.
#include "os/wasm/host.h"
#include <stdlib.h>

static const struct {
    const char *code;
    Outcome outcome;
} failures[] = {
    {"ENOENT", {CAUSE_ABSENT, "No such file or directory"}},
    {"ENODEV", {CAUSE_ABSENT, "No such device"}},
    {"ENXIO", {CAUSE_ABSENT, "No such device or address"}},
    {"EACCES", {CAUSE_DENIED, "Permission denied"}},
    {"EPERM", {CAUSE_DENIED, "Operation not permitted"}},
    {"EBUSY", {CAUSE_BUSY, "Device or resource busy"}},
    {"ENOTTY", {CAUSE_WRONG_KIND, "Inappropriate ioctl for device"}},
    {"EISDIR", {CAUSE_WRONG_KIND, "Is a directory"}},
    {"EPIPE", {CAUSE_UNWANTED, "Broken pipe"}},
    {"EBADF", {CAUSE_OTHER, "Bad file descriptor"}},
    {"ECONNRESET", {CAUSE_OTHER, "Connection reset by peer"}},
    {"EEXIST", {CAUSE_OTHER, "File exists"}},
    {"EFBIG", {CAUSE_OTHER, "File too large"}},
    {"EINVAL", {CAUSE_OTHER, "Invalid argument"}},
    {"EIO", {CAUSE_OTHER, "Input/output error"}},
    {"ELOOP", {CAUSE_OTHER, "Too many levels of symbolic links"}},
    {"EMFILE", {CAUSE_OTHER, "Too many open files"}},
    {"ENAMETOOLONG", {CAUSE_OTHER, "File name too long"}},
    {"ENFILE", {CAUSE_OTHER, "Too many open files in system"}},
    {"ENOMEM", {CAUSE_OTHER, "Cannot allocate memory"}},
    {"ENOSPC", {CAUSE_OTHER, "No space left on device"}},
    {"ENOTDIR", {CAUSE_OTHER, "Not a directory"}},
    {"ENOTEMPTY", {CAUSE_OTHER, "Directory not empty"}},
    {"ENOTSUP", {CAUSE_OTHER, "Operation not supported"}},
    {"EROFS", {CAUSE_OTHER, "Read-only file system"}},
    {"ETXTBSY", {CAUSE_OTHER, "Text file busy"}},
    {"EXDEV", {CAUSE_OTHER, "Invalid cross-device link"}},
};

// As with strerror, words that are not in the table last only until the next such failure.
Outcome host_outcome(long result) {
    static char *unlisted;
    if (result != HOST_FAILED)
        return (Outcome){0};
    char *const words = calloc((size_t)host_failure() + 1, 1);
    if (!words)
        return (Outcome){CAUSE_OTHER, "Cannot allocate memory"};
    host_take_answer(words);
    for (size_t i = 0; i < COUNT_OF(failures); i++) {
        if (strcmp(failures[i].code, words) == 0) {
            free(words);
            return failures[i].outcome;
        }
    }
    free(unlisted);
    unlisted = words;
    return (Outcome){CAUSE_OTHER, unlisted};
}

bool host_answer(long result, Buffer *bytes) {
    if (result > 0)
        host_take_answer(buffer_extend(bytes, (size_t)result));
    return result >= 0;
}

const char *host_text(Arena *arena, long result) {
    if (result < 0)
        return NULL;
    char *const text = NEW_ARRAY(arena, char, (size_t)result + 1);
    host_take_answer(text);
    return text;
}

Strings host_list(Arena *arena, long result) {
    Strings list = {0};
    const char *const texts = host_text(arena, result);
    for (long at = 0; at < result; at += (long)strlen(texts + at) + 1)
        PUSH(arena, list, texts + at);
    return list;
}
