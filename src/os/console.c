// Prints messages and results on the standard streams.
#include "dsc/os/console.h"

#include <stdio.h>

Outcome print_bytes(StandardStream stream, Bytes bytes) {
    return stream_write_all(os_standard_stream(stream), bytes);
}

static bool print_with(Arena *arena, StandardStream stream, Bytes text) {
    Buffer safe = {.arena = arena};
    buffer_add_console(&safe, text);
    const bool written = !print_bytes(stream, buffer_bytes(&safe)).cause;
    arena_free(arena);
    return written;
}

bool print_safely(StandardStream stream, Bytes text) {
    jmp_buf exhausted;
    if (setjmp(exhausted))
        return false;
    return print_with(&(Arena){.on_exhausted = &exhausted}, stream, text);
}

void say(const char *format, ...) {
    static const char cut_mark[] = "... (the rest is not shown)\n";
    char line[2048] = "dsc: ";
    const size_t start = strlen(line);
    va_list arguments;
    va_start(arguments, format);
    const size_t room = sizeof line - start - sizeof cut_mark;
    const int length = vsnprintf(line + start, room, format, arguments);
    va_end(arguments);
    const char *const ending = length >= (int)room ? cut_mark : "\n";
    memcpy(line + strlen(line), ending, strlen(ending) + 1);
    print_safely(STANDARD_ERROR, bytes_of(line));
}

bool wants_colour(StandardStream stream) {
    const char *const refusal = os_environment("NO_COLOR");
    const char *const terminal = os_environment("TERM");
    return os_is_terminal(stream) && !(refusal && *refusal) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

bool output_has_reader(Error *error) {
    return os_output_has_reader() || FAIL(error, STATUS_PROJECT, "standard output has been closed");
}
