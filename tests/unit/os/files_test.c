// Replacing a file that somebody else may be writing too.
#include "../support.h"
#include <stdlib.h>

Test(files, a_file_that_changed_since_it_was_read_is_not_overwritten) {
    char folder[] = "/tmp/dsc-test-XXXXXX";
    Error error;
    Bytes now;
    cr_assert(mkdtemp(folder));
    const char *const path = path_join(test_arena(), folder, "app.dsi");
    cr_assert(file_replace(test_arena(), path, bytes_of("saved meanwhile"), ACCESS_USUAL, &error));
    cr_expect_not(file_revise(test_arena(), path, bytes_of("old"), bytes_of("tidy"), &error));
    cr_expect(strstr(error.message, "changed by another program"));
    cr_assert(file_read(test_arena(), path, &now, &error));
    cr_expect_str_eq((const char *)now.data, "saved meanwhile");

    cr_expect(file_revise(test_arena(), path, now, bytes_of("tidy"), &error));
    cr_assert(file_read(test_arena(), path, &now, &error));
    cr_expect_str_eq((const char *)now.data, "tidy");
    cr_expect(!os_file_remove(path).cause && !os_file_remove(folder).cause,
              "a draft was left behind");
}
