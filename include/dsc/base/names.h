// Interned text: equal spellings share one Name, so they compare by address and can carry data.
#ifndef DSC_BASE_NAMES_H
#define DSC_BASE_NAMES_H

#include "dsc/base/arena.h"
#include "dsc/bytes.h"

typedef struct Symbol Symbol;

typedef struct {
    Symbol *global, *local; // What the name means in the program being checked.
    uint32_t tag;           // For the table's owner to use. It starts at zero.
    uint32_t hash, length;
    char text[];
} Name;

typedef struct {
    Arena *arena;
    Name **slots;
    size_t count, capacity;
} Names;

Name *names_intern(Names *names, Bytes text);
// Returns NULL if `text` was never interned.
Name *names_find(const Names *names, Bytes text);

static inline Bytes name_bytes(const Name *name) {
    return (Bytes){(const uint8_t *)name->text, name->length};
}

// Finds, among the candidates offered, the one that a misspelt word most likely meant.
typedef struct {
    const char *word;
    const char *best; // NULL while nothing offered is close enough.
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

#endif
