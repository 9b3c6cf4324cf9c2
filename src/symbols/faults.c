#include "dsc/files.h"
#include "dsc/host.h"
#include "dsc/machine.h"
#include <stdio.h>
#include <unistd.h>

const char *fault_text(FaultKind kind) {
    return kind == FAULT_STACK     ? "the stack overflowed"
           : kind == FAULT_STORAGE ? "the settings could not be saved"
                                   : "an unknown fault";
}

const char *fault_description(Arena *arena, const DebugInfo *info, Fault fault) {
    if (fault.kind == FAULT_STORAGE || fault.thread >= info->routines.count)
        return fault_text(fault.kind);
    return arena_format(arena, "%s: %s, so thread %s has stopped",
                        position_text(arena, info, fault.position), fault_text(fault.kind),
                        info->routines.items[fault.thread].name);
}

const char *thread_state_text(unsigned state) {
    static const char *const names[] = {
        [THREAD_STOPPED] = "stopped", [THREAD_IDLE] = "idle",         [THREAD_READY] = "running",
        [THREAD_RUNNING] = "running", [THREAD_SLEEPING] = "sleeping", [THREAD_WAITING] = "waiting",
        [THREAD_QUEUED] = "queued",
    };
    return state < COUNT_OF(names) ? names[state] : "unknown";
}

void buffer_add_console(Buffer *buffer, Bytes text) {
    // A program ends its lines for a serial terminal, and the carriage return is only clutter here.
    for (size_t line = 0; text.size; text = bytes_after(text, line)) {
        line = bytes_find(text, '\n');
        buffer_add_printable(buffer, (Bytes){text.data, line - (line && line < text.size &&
                                                                text.data[line - 1] == '\r')});
        if (line++ < text.size)
            buffer_add_byte(buffer, '\n');
    }
}

static bool print_with(Arena *arena, int descriptor, Bytes text) {
    Buffer safe = {.arena = arena};
    buffer_add_console(&safe, text);
    const bool written = descriptor_write(descriptor, buffer_bytes(&safe));
    arena_free(arena);
    return written;
}

bool print_safely(int descriptor, Bytes text) {
    jmp_buf exhausted;
    if (setjmp(exhausted))
        return false;
    return print_with(&(Arena){.on_exhausted = &exhausted}, descriptor, text);
}

void say(const char *format, ...) {
    char line[2048] = "dsc: ";
    const size_t start = strlen(line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + start, sizeof line - start - 1, format, arguments);
    va_end(arguments);
    line[strlen(line)] = '\n';
    print_safely(STDERR_FILENO, bytes_of(line));
}
