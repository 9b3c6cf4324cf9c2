// Roots, folders and URIs, of Windows' paths among others.
#include "dsc/base/paths.h"

#include "../support.h"

Test(paths, a_root_is_a_slash_a_drive_or_a_share) {
    cr_expect_eq(path_root_length("a/b"), 0);
    cr_expect_eq(path_root_length("/a/b"), strlen("/"));
    cr_expect_eq(path_root_length("c:/a"), strlen("c:/"));
    cr_expect_eq(path_root_length("//server/share/a"), strlen("//server/share"));
}

Test(paths, the_top_folder_keeps_its_slash) {
    Arena arena = {0};
    cr_expect_str_eq(path_folder(&arena, "/a.dsj"), "/");
    cr_expect_str_eq(path_folder(&arena, "C:/a.dsj"), "C:/");
    cr_expect_str_eq(path_folder(&arena, "C:/b/a.dsj"), "C:/b");
    arena_free(&arena);
}

Test(paths, uris_carry_drives_and_shares) {
    Arena arena = {0};
    cr_expect_str_eq(path_from_uri(&arena, "file:///c%3A/a%20b", true), "c:/a b");
    cr_expect_str_eq(path_from_uri(&arena, "file://localhost/c:/a", true), "c:/a");
    cr_expect_str_eq(path_from_uri(&arena, "file://server/share/a", true), "//server/share/a");
    cr_expect_str_eq(path_from_uri(&arena, "file:///c%3A/a", false), "/c:/a");
    cr_expect_str_eq(path_from_uri(&arena, "file://host/a", false), "/a");
    cr_expect_null(path_from_uri(&arena, "untitled:1", true));
    cr_expect_str_eq(path_as_uri(&arena, "C:/a b"), "file:///C:/a%20b");
    cr_expect_str_eq(path_as_uri(&arena, "//server/share/a"), "file://server/share/a");
    arena_free(&arena);
}
