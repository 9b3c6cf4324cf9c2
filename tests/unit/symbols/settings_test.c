// Carrying settings from one program to the next, and through JSON.
#include "../support.h"
#include "dsc/symbols/settings.h"

static Settings settings_of(const char *declarations, const char *json) {
    const Compilation *const compilation =
        compiled(arena_format(test_arena(), "%s\nthread main(const) endthread", declarations));
    Program program;
    cr_assert_null(program_open(&program, compilation->generated.image));
    const Settings made =
        settings_of_program(test_arena(), &compilation->generated.debug, &program);
    Error error;
    const Json *const root = json_parse(test_arena(), "settings", bytes_of(json), &error);
    cr_assert(root && settings_read_json(test_arena(), root, &made, &(Strings){0}, &error), "%s",
              error.message);
    return made;
}

// Gives each new value, then each loss, and then each warning.
static const char *carried(const char *before, const char *values, const char *after) {
    const Settings from = settings_of(before, values);
    const Settings to = settings_of(after, "{}");
    SettingsReport report = {0};
    Error error;
    if (!settings_carry(test_arena(), &from, &to, &report, &error))
        return arena_format(test_arena(), "refused: %s", error.message);
    Buffer text = {.arena = test_arena()};
    EACH (const VariableInfo, variable, to.variables) {
        buffer_format(&text, "%s%s=", text.size ? " " : "", variable->name);
        variable_write_json(variable, settings_value(&to, variable), &text);
    }
    EACH (const char *const, loss, report.losses)
        buffer_format(&text, "; %s", *loss);
    EACH (const char *const, warning, report.warnings)
        buffer_format(&text, "; %s", *warning);
    return buffer_text(&text);
}

Test(settings, values_follow_their_names) {
    cr_expect_str_eq(
        carried("eeint8 a flint16 b", "{\"a\":-3,\"b\":300}", "eeint32 fresh eeint32 b flint32 a"),
        "fresh=0 b=300 a=-3");
}

Test(settings, an_array_keeps_each_element_at_its_indexes) {
    cr_expect_str_eq(carried("flint8 t[2,2]", "{\"t\":[1,2,3,4]}", "flint16 t[2,3]"),
                     "t=[1,2,0,3,4,0]");
    cr_expect_str_eq(carried("flint8 t[2,2]", "{\"t\":[1,2,3,4]}", "flint8 t[2,1]"),
                     "t=[1,3]; t (flint8[2,2]) is cut to fit flint8[2,1]");
}

Test(settings, a_dimension_that_comes_or_goes_has_the_index_zero) {
    cr_expect_str_eq(carried("flint8 t[3]", "{\"t\":[1,2,3]}", "flint8 t[3,2]"), "t=[1,0,2,0,3,0]");
    cr_expect_str_eq(carried("flint8 t[2,2]", "{\"t\":[1,2,3,4]}", "flint8 t[4]"),
                     "t=[1,3,0,0]; t (flint8[2,2]) is cut to fit flint8[4]");
    cr_expect_str_eq(carried("flint8 t", "{\"t\":5}", "flint8 t[2]"), "t=[5,0]");
}

Test(settings, a_renamed_variable_keeps_the_value_of_its_role) {
    cr_expect_str_eq(carried("eeint16 a\ntcpip.port a", "{\"a\":99}", "flint32 b\ntcpip.port b"),
                     "b=99; tcpip.port is now b, which takes the value of a");
}

Test(settings, the_password_follows_its_role_or_the_change_is_reported) {
    static const char before[] = "eestring a[8] eestring b[8]\nhtml.password a";
    static const char values[] = "{\"a\":\"secret\"}";
    cr_expect_str_eq(carried(before, values, "eestring a[8] eestring b[8]\nhtml.password b"),
                     "a=\"secret\" b=\"secret\"; html.password is now b, which takes the "
                     "website's password");
    cr_expect_str_eq(carried("html.password \"fixed\"", "{}", "flstring p[8]\nhtml.password p"),
                     "p=\"fixed\"; html.password is now p, which takes the website's password");
    cr_expect(strstr(carried(before, values, "eestring a[3]\nhtml.password a"),
                     "refused: the website's password has 6 bytes, and a holds only 3"));
    cr_expect(strstr(carried(before, values, "eestring a[8]"), "the website is now open to all"));
    cr_expect(strstr(carried(before, values, "string a[8]\nhtml.password a"), "is now in RAM"));
}

Test(settings, what_does_not_fit_is_reported) {
    cr_expect_str_eq(carried("eeint16 n", "{\"n\":300}", "eeint8 n"),
                     "n=44; n (eeint16) is cut to fit eeint8");
    cr_expect_str_eq(carried("eestring s[8]", "{\"s\":\"ab\u00e9\"}", "eestring s[3]"),
                     "s=\"ab\"; s (eestring[8]) is cut to fit eestring[3]");
    cr_expect_str_eq(
        carried("eeint8 n eeint8 gone", "{\"n\":1,\"gone\":2}", "eestring n[4]"),
        "n=\"\"; n (eeint8) is dropped, because it becomes eestring[4]; gone (eeint8) is dropped");
}

Test(settings, binary_strings_come_back_byte_for_byte) {
    static const uint8_t bytes[] = {'a', 0xFF, 0, 7, 0, 0x80};
    const Settings saved = settings_of("eestring s[8]", "{}");
    Buffer json = {.arena = test_arena()};
    memcpy(saved.image, bytes, sizeof bytes);
    settings_write_json(&saved, &json);
    cr_expect_arr_eq(settings_of("eestring s[8]", buffer_text(&json)).image, saved.image,
                     SETTINGS_LIMIT);
}
