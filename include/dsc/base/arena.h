// Memory that is handed out piece by piece and freed all at once.
//
// Running out of memory is checked here and nowhere else: the arena jumps to its owner's
// `on_exhausted`, so no allocation returns NULL and the library never exits.
#ifndef DSC_BASE_ARENA_H
#define DSC_BASE_ARENA_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *blocks;
    char *next;
    size_t room, shared_total;
    jmp_buf *on_exhausted;
} Arena;

// An empty arena with a lifetime of its own, which reports exhaustion where `parent` does.
Arena arena_like(const Arena *parent);
void arena_free(Arena *arena);
_Noreturn void arena_exhausted(const Arena *arena);

// Returns zeroed memory for `count` items.
void *arena_alloc(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
// Makes room for more than `*capacity` items, and at least `wanted`. New items are not zeroed.
void *arena_grow(Arena *arena, void *items, size_t *capacity, size_t wanted, size_t size)
    __attribute__((returns_nonnull));

enum { HUGE_PAGE = 2 * 1024 * 1024 };

// Returns HUGE_PAGE bytes that `free` can release, or NULL. src/os supplies this function.
void *arena_huge_page(void);

char *arena_copy(Arena *arena, const void *bytes, size_t length);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);
char *arena_vformat(Arena *arena, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

#define NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_alloc(arena, count, sizeof(Type)))

// A growing array, empty when zeroed. PUSH may move the items.
#define VECTOR(Type)            \
    struct {                    \
        Type *items;            \
        size_t count, capacity; \
    }

#define PUSH(arena, vector, ...)                                                                   \
    do {                                                                                           \
        if ((vector).count == (vector).capacity)                                                   \
            (vector).items =                                                                       \
                arena_grow(arena, (vector).items, &(vector).capacity, 0, sizeof(*(vector).items)); \
        (vector).items[(vector).count] = (__VA_ARGS__);                                            \
        (vector).count++;                                                                          \
    } while (0)

#define EACH(Type, item, vector) \
    for (Type *item = (vector).items; item && item != (vector).items + (vector).count; item++)

#endif
