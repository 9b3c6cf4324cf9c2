// The process's environment, clocks and memory, and requests to stop it.
#include "os/wasm/host.h"
#include <stdlib.h>

typedef struct Variable {
    const struct Variable *next;
    char name_and_value[];
} Variable;

// Callers keep what they are given, so each variable is fetched once and never freed.
const char *os_environment(const char *name) {
    static const Variable *known;
    const size_t name_size = strlen(name) + 1;
    for (const Variable *variable = known; variable; variable = variable->next)
        if (strcmp(variable->name_and_value, name) == 0)
            return variable->name_and_value + name_size;
    const long size = host_environment(name);
    Variable *const added =
        size < 0 ? NULL : calloc(1, sizeof *added + name_size + (size_t)size + 1);
    if (!added)
        return NULL;
    memcpy(added->name_and_value, name, name_size);
    host_take_answer(added->name_and_value + name_size);
    added->next = known;
    known = added;
    return added->name_and_value + name_size;
}

const char *os_program_path(Arena *arena) {
    return host_text(arena, host_program_path());
}

void os_run_together(void (*job)(void *item), void *items, size_t count, size_t size) {
    for (size_t i = 0; i < count; i++)
        job((char *)items + i * size);
}

void *arena_huge_page(void) {
    return malloc(HUGE_PAGE);
}

static void (*say_last_words)(void);

bool os_on_stop(void (*last_words)(void)) {
    say_last_words = last_words;
    return true;
}

// The host calls this from inside one of its own calls, and then ends the process.
WASM_EXPORT(last_words) void last_words(void);
void last_words(void) {
    if (say_last_words)
        say_last_words();
}

void os_put_off_stop(bool puts_off) {
    host_put_off_stop(puts_off);
}

Outcome os_catch_ctrl_c(void) {
    return host_outcome(host_catch_ctrl_c());
}

bool os_take_ctrl_c(void) {
    return host_take_ctrl_c() > 0;
}

uint64_t os_monotonic_us(void) {
    return (uint64_t)(host_monotonic_ms() * 1000);
}

int64_t os_utc_us(void) {
    return (int64_t)(host_utc_ms() * 1000);
}

void os_sleep_ms(unsigned ms) {
    host_sleep(ms);
}
