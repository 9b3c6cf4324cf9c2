// Counts the changes that each equation with braces has still to report.
//
// Braces report separately for each string variable, so each has a watcher. The watchers lie one
// after another in the memory that the program leaves free, above its stacks.
#include "dsc/checksum.h"
#include "runtime/vm/core.h"

static Watcher *watcher_at(const Machine *machine, uint32_t offset) {
    return (Watcher *)(machine->memory.data + (machine->stacks_end + offset) / 4);
}

static uint32_t watcher_size(uint32_t term_count) {
    return (uint32_t)(sizeof(Watcher) + term_count * sizeof(uint32_t));
}

static uint32_t checksum_of(Reference string) {
    return checksum_crc(0, text_of(string));
}

static void remove_watcher(Machine *machine, uint32_t offset) {
    const uint32_t size = watcher_size(watcher_at(machine, offset)->term_count);
    machine->watchers_size -= size;
    memmove(watcher_at(machine, offset), watcher_at(machine, offset + size),
            machine->watchers_size - offset);
}

// Different locals take turns at one address, and only their sizes tell them apart.
static bool belongs_to(const Machine *machine, const Watcher *watcher, Reference string) {
    return watcher->address == machine_address_of(machine, string.data) &&
           (watcher->address < machine->globals_end || watcher->size == string.size);
}

Watcher *watcher_find(Machine *machine, Reference string, uint32_t term_count) {
    for (uint32_t offset = 0; offset < machine->watchers_size;) {
        Watcher *const watcher = watcher_at(machine, offset);
        if (belongs_to(machine, watcher, string)) {
            if (watcher->term_count == term_count && watcher->checksum == checksum_of(string))
                return watcher;
            remove_watcher(machine, offset);
            break;
        }
        offset += watcher_size(watcher->term_count);
    }
    return NULL;
}

Watcher *watcher_add(Machine *machine, Reference string, uint32_t term_count) {
    Watcher *const watcher = watcher_at(machine, machine->watchers_size);
    const uint32_t size = machine->watchers_size + watcher_size(term_count);
    if (machine->stacks_end + size > machine->data_size)
        return NULL;
    machine->watchers_size = size;
    watcher->address = machine_address_of(machine, string.data);
    watcher->size = string.size;
    watcher->checksum = checksum_of(string);
    watcher->term_count = term_count;
    return watcher;
}

// Only a global can lose its text. A local's vanishes between calls, but is expected to come back.
static bool has_lost_its_text(const Machine *machine, const Watcher *watcher) {
    return watcher->address < machine->globals_end &&
           watcher->checksum !=
               checksum_of((Reference){machine->data + watcher->address, watcher->size});
}

// Returns whether the watcher has a term for the port.
static bool count_change(Watcher *watcher, uint32_t port) {
    bool is_watched = false;
    for (uint32_t i = 0; i < watcher->term_count; i++) {
        uint32_t *const term = &watcher->terms[i];
        if (*term % TERM_UNIT != port)
            continue;
        is_watched = true;
        if (*term <= UINT32_MAX - TERM_UNIT)
            *term += TERM_UNIT;
    }
    return is_watched;
}

void watchers_count_change(Machine *machine, uint32_t port) {
    for (uint32_t offset = 0; offset < machine->watchers_size;) {
        Watcher *const watcher = watcher_at(machine, offset);
        if (count_change(watcher, port) && has_lost_its_text(machine, watcher))
            remove_watcher(machine, offset);
        else
            offset += watcher_size(watcher->term_count);
    }
}

void watchers_forget_changes(const Machine *machine) {
    for (uint32_t offset = 0; offset < machine->watchers_size;) {
        Watcher *const watcher = watcher_at(machine, offset);
        for (uint32_t i = 0; i < watcher->term_count; i++)
            watcher->terms[i] %= TERM_UNIT;
        offset += watcher_size(watcher->term_count);
    }
}
