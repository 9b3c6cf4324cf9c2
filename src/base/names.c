// Interns text in a hash table, and suggests the word that a misspelt one meant.
#include "dsc/base/names.h"

#include "dsc/characters.h"

enum { FIRST_CAPACITY = 256, LONGEST_COMPARED = 64 };

// FNV-1a.
static uint32_t hash_of(Bytes text) {
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < text.size; i++)
        hash = (hash ^ text.data[i]) * 16777619U;
    return hash;
}

static Name **slot_for(const Names *names, Bytes text, uint32_t hash) {
    for (size_t at = hash;; at++) {
        Name **const slot = &names->slots[at & (names->capacity - 1)];
        if (!*slot || ((*slot)->hash == hash && bytes_equal(name_bytes(*slot), text)))
            return slot;
    }
}

static void grow(Names *names) {
    const Names old = *names;
    names->capacity = old.capacity ? old.capacity * 4 : FIRST_CAPACITY;
    names->slots = NEW_ARRAY(names->arena, Name *, names->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i])
            *slot_for(names, name_bytes(old.slots[i]), old.slots[i]->hash) = old.slots[i];
}

Name *names_intern(Names *names, Bytes text) {
    if (names->count >= names->capacity / 2)
        grow(names);
    const uint32_t hash = hash_of(text);
    Name **const slot = slot_for(names, text, hash);
    if (*slot)
        return *slot;
    Name *const name = arena_alloc(names->arena, 1, sizeof(Name) + text.size + 1);
    name->hash = hash;
    name->length = (uint32_t)text.size;
    if (text.size)
        memcpy(name->text, text.data, text.size);
    names->count++;
    return *slot = name;
}

Name *names_find(const Names *names, Bytes text) {
    return names->capacity ? *slot_for(names, text, hash_of(text)) : NULL;
}

// Counts the insertions, deletions, replacements and swaps that turn `a` into `b`, ignoring case.
static size_t edit_distance(Bytes a, Bytes b) {
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= a.size; i++) {
        for (size_t j = 0; j <= b.size; j++) {
            if (!i || !j) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            const uint8_t x = to_lower(a.data[i - 1]);
            const uint8_t y = to_lower(b.data[j - 1]);
            int best = MIN(MIN(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (x != y));
            if (i > 1 && j > 1 && x == to_lower(b.data[j - 2]) && y == to_lower(a.data[i - 2]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[a.size][b.size];
}

// Whether `b` is `a` with two neighbours swapped.
static bool is_swapped(Bytes a, Bytes b) {
    size_t at = 0;
    while (at < MIN(a.size, b.size) && a.data[at] == b.data[at])
        at++;
    return a.size == b.size && at + 1 < a.size && a.data[at] == b.data[at + 1] &&
           a.data[at + 1] == b.data[at] &&
           bytes_equal(bytes_after(a, at + 2), bytes_after(b, at + 2));
}

// Of two words that are equally near, a swap is the likelier slip: `tset` is `test`, not `set`.
void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    const Bytes a = bytes_of(suggestion->word);
    const Bytes b = bytes_of(candidate);
    const size_t allowed = MIN(a.size / 3, 3);
    if (MAX(a.size, b.size) > LONGEST_COMPARED ||
        MAX(a.size, b.size) - MIN(a.size, b.size) > allowed)
        return;
    const size_t distance = edit_distance(a, b);
    if (distance <= allowed && (!suggestion->best || distance < suggestion->distance ||
                                (distance == suggestion->distance && is_swapped(a, b)))) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
