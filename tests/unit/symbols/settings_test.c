// Carrying settings from one program to the next, and through JSON.
#include "dsc/settings.h"
#include "support.h"

typedef struct {
    const DebugInfo *info;
    uint8_t *image;
} Settings;

static Settings settings_of(const char *declarations, const char *json) {
    const Settings made = {
        &compiled(arena_format(test_arena(), "%s thread main(const) endthread", declarations))
             ->generated.debug,
        NEW_ARRAY(test_arena(), uint8_t, SETTINGS_LIMIT)};
    Error error;
    const cJSON *const root = json_parse(test_arena(), "settings", bytes_of(json), &error);
    cr_assert(root && settings_read_json(test_arena(), root, made.info, made.image, &error), "%s",
              error.message);
    return made;
}

// Gives each new value, and then each loss.
static const char *carried(const char *before, const char *values, const char *after) {
    const Settings from = settings_of(before, values);
    const Settings to = settings_of(after, "{}");
    const Strings losses = settings_carry(test_arena(), from.info, from.image, to.info, to.image);
    Buffer text = {.arena = test_arena()};
    EACH (const VariableInfo, variable, to.info->globals) {
        buffer_format(&text, "%s%s=", text.size ? " " : "", variable->name);
        variable_write_json(variable,
                            (Bytes){to.image + variable->address, variable_size(variable)}, &text);
    }
    EACH (const char *const, loss, losses)
        buffer_format(&text, "; %s", *loss);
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
    settings_write_json(saved.info, saved.image, &json);
    cr_expect_arr_eq(settings_of("eestring s[8]", buffer_text(&json)).image, saved.image,
                     SETTINGS_LIMIT);
}
