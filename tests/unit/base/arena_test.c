// An arena's memory is zeroed and its own, whichever kind of block it comes from.
#include "../support.h"

static bool is_all(const uint8_t *bytes, size_t size, uint8_t value) {
    return bytes[0] == value && memcmp(bytes, bytes + 1, size - 1) == 0;
}

Test(arena, pieces_start_as_zeros_and_do_not_overlap) {
    static const size_t sizes[] = {1,
                                   9,
                                   65536,
                                   70000,
                                   3,
                                   200000,
                                   HUGE_PAGE / 2 - 1,
                                   HUGE_PAGE / 2 - 1,
                                   HUGE_PAGE / 2,
                                   5,
                                   HUGE_PAGE + 1};
    uint8_t *pieces[COUNT_OF(sizes)];
    // The second round may be given the memory that the first one filled.
    for (int round = 0; round < 2; round++) {
        Arena arena = arena_like(test_arena());
        for (size_t i = 0; i < COUNT_OF(sizes); i++) {
            pieces[i] = NEW_ARRAY(&arena, uint8_t, sizes[i]);
            cr_expect(is_all(pieces[i], sizes[i], 0));
            memset(pieces[i], (int)i + 1, sizes[i]);
        }
        for (size_t i = 0; i < COUNT_OF(sizes); i++)
            cr_expect(is_all(pieces[i], sizes[i], (uint8_t)(i + 1)));
        arena_free(&arena);
    }
}

Test(arena, a_vector_keeps_its_items_as_it_outgrows_shared_blocks) {
    VECTOR(uint32_t) numbers = {0};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < HUGE_PAGE; i++)
        PUSH(test_arena(), numbers, i);
    while (kept < numbers.count && numbers.items[kept] == kept)
        kept++;
    cr_expect_eq(kept, HUGE_PAGE);
}
