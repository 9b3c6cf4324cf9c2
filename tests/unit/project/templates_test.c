// Templates that suit only some boards, which none of dsc's own examples is.
#include "dsc/project/starting.h"

#include "../support.h"

#define TEXT_ASSET(name, text) \
    { name, (const uint8_t *)(text), sizeof(text) - 1 }

static const Asset examples[] = {
    TEXT_ASSET("any/any.dsj", "{\"files\":[{\"file\":\"any.dsi\"}]}"),
    TEXT_ASSET("any/dsc.json", "{\"board\":\"dS2824\"}"),
    TEXT_ASSET("big/big.dsj", "{\"files\":[{\"file\":\"big.dsi\"}]}"),
    TEXT_ASSET("big/dsc.json", "{\"boards\":[\"dS2824\",\"dS2832\"],\"board\":\"dS2824\"}"),
    {NULL, NULL, 0},
};

static NewProject project_for(const char *board) {
    return (NewProject){.arena = test_arena(), .name = "app", .board = board_named(board)};
}

Test(templates, one_that_cannot_serve_the_board_is_refused_with_those_that_can) {
    NewProject project = project_for("dS1242");
    Error error = {0};
    cr_assert_not(start_from_example(&project, examples, "big", &error));
    cr_expect_eq(error.status, STATUS_USAGE);
    cr_expect_str_eq(error.message,
                     "the template big cannot serve a dS1242; those that can are any");
    cr_expect_eq(project.files.count, 0);
}

Test(templates, only_the_board_changes_in_the_settings) {
    NewProject project = project_for("dS2832");
    Error error = {0};
    cr_assert(start_from_example(&project, examples, "big", &error));
    const NewFile *const last = &project.files.items[project.files.count - 1];
    cr_expect_str_eq(last->name, "dsc.json");
    cr_expect(bytes_equal(last->contents,
                          bytes_of("{\"boards\":[\"dS2824\",\"dS2832\"],\"board\":\"dS2832\"}")));
}
