// Comparing and searching text.
#include "dsc/base/text.h"

#include "../support.h"

Test(text, only_ascii_letters_compare_alike_in_either_case) {
    cr_expect_eq(compare_any_case("Relay", "rELAY"), 0);
    cr_expect_lt(compare_any_case("a", "B"), 0);
    cr_expect_lt(compare_any_case("Relay", "relay1"), 0);
    cr_expect_gt(compare_any_case("\xE9", "\xC9"), 0);
    cr_expect_gt(compare_any_case("\xE9", "z"), 0);
    cr_expect_neq(compare_any_case("[", "{"), 0);
    cr_expect_eq(compare_start_any_case("Relay1", "RELAY2", 5), 0);
    cr_expect_lt(compare_start_any_case("Relay1", "RELAY2", 6), 0);
}

Test(text, a_search_gives_the_first_place) {
    const char *const text = "aAaB aab";
    cr_expect_eq(find_any_case(text, "AAB"), text + 1);
    cr_expect_eq(find_any_case(text, ""), text);
    cr_expect_null(find_any_case(text, "aabb"));
    cr_expect_null(find_any_case("", "a"));
}

Test(text, a_search_of_bytes_passes_zeros_and_stays_inside) {
    static const char bytes[] = {'a', 0, 'a', 'a', 'b'};
    cr_expect_eq(find_bytes(bytes, sizeof bytes, "ab", 2), bytes + 3);
    cr_expect_eq(find_bytes(bytes, sizeof bytes, "\0a", 2), bytes + 1);
    cr_expect_eq(find_bytes(bytes, sizeof bytes, "", 0), bytes);
    cr_expect_null(find_bytes(bytes, sizeof bytes - 1, "ab", 2));
    cr_expect_null(find_bytes(bytes, sizeof bytes, "bc", 2));
    cr_expect_null(find_bytes(bytes, sizeof bytes, "z", 1));
}

Test(text, a_list_holds_only_whole_texts_in_their_own_case) {
    const char *names[] = {"Pump", "Fan"};
    const Strings list = {.items = names, .count = COUNT_OF(names)};
    cr_expect(strings_contain(&list, "Fan"));
    cr_expect_not(strings_contain(&list, "fan") || strings_contain(&list, "Pum"));
    cr_expect_not(strings_contain(&(Strings){0}, ""));
}
