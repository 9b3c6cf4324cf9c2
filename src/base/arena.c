// Allocates an arena's memory in blocks, and frees them all at once.
#include "dsc/base/arena.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHARED_BLOCK_SIZE = 64 * 1024, ALIGNMENT = 8, FIRST_CAPACITY = 4 };

// An allocation of LARGE bytes or more has a block to itself, so that realloc can grow it.
enum { LARGE = HUGE_PAGE / 2 };

// Once an arena needs this much it takes huge pages, since page faults would otherwise be most of
// its cost.
enum { PROVED_LARGE = 256 * 1024 };

// A sanitizer sees an overrun only at the end of a block, so the fuzzers give each allocation its
// own.
#ifndef EVERY_ALLOCATION_ALONE
#define EVERY_ALLOCATION_ALONE 0
#endif

struct ArenaBlock {
    ArenaBlock *previous, *next;
    alignas(max_align_t) char bytes[];
};

Arena arena_like(const Arena *parent) {
    return (Arena){.on_exhausted = parent->on_exhausted};
}

void arena_free(Arena *arena) {
    while (arena->blocks) {
        ArenaBlock *const block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    *arena = arena_like(arena);
}

void arena_exhausted(const Arena *arena) {
    longjmp(*arena->on_exhausted, 1);
}

static void *link_block(Arena *arena, ArenaBlock *block) {
    if (block->next)
        block->next->previous = block;
    if (block->previous)
        block->previous->next = block;
    else
        arena->blocks = block;
    return block->bytes;
}

static void *add_block(Arena *arena, ArenaBlock *block) {
    if (!block)
        arena_exhausted(arena);
    *block = (ArenaBlock){.next = arena->blocks};
    return link_block(arena, block);
}

// Its bytes are cleared as they are handed out, when they are about to be used anyway.
static void add_shared_block(Arena *arena, size_t wanted) {
    const size_t small_size = sizeof(ArenaBlock) + wanted + SHARED_BLOCK_SIZE;
    const bool is_huge = arena->shared_total + wanted >= PROVED_LARGE;
    arena->next = add_block(arena, is_huge ? arena_huge_page() : malloc(small_size));
    arena->room = (is_huge ? HUGE_PAGE : small_size) - sizeof(ArenaBlock);
    arena->shared_total += arena->room;
}

static size_t total_size(const Arena *arena, size_t count, size_t size) {
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 4)
        arena_exhausted(arena);
    return total;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t total = total_size(arena, count, size);
    if (total >= LARGE || EVERY_ALLOCATION_ALONE)
        return add_block(arena, calloc(1, sizeof(ArenaBlock) + total));
    total = (total + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (total >= arena->room)
        add_shared_block(arena, total);
    void *const memory = arena->next;
    arena->next += total;
    arena->room -= total;
    return memset(memory, 0, total);
}

void *arena_grow(Arena *arena, void *items, size_t *capacity, size_t wanted, size_t size) {
    const size_t old_size = *capacity * size;
    const size_t doubled = *capacity ? *capacity * 2 : FIRST_CAPACITY;
    *capacity = wanted > doubled ? wanted : doubled;
    if (old_size < LARGE) {
        void *const moved = arena_alloc(arena, *capacity, size);
        return old_size ? memcpy(moved, items, old_size) : moved;
    }
    void *const old_block = (char *)items - offsetof(ArenaBlock, bytes);
    ArenaBlock *const block =
        realloc(old_block, sizeof *block + total_size(arena, *capacity, size));
    if (!block)
        arena_exhausted(arena);
    return link_block(arena, block);
}

char *arena_copy(Arena *arena, const void *bytes, size_t length) {
    char *const copy = arena_alloc(arena, length + 1, 1);
    return length ? memcpy(copy, bytes, length) : copy;
}

char *arena_vformat(Arena *arena, const char *format, va_list arguments) {
    va_list measured;
    va_copy(measured, arguments);
    const int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (length < 0)
        arena_exhausted(arena);
    char *const text = arena_alloc(arena, (size_t)length + 1, 1);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *const text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}
