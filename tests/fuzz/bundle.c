// A bundle. Its checksums would hide debug.json from the fuzzer, so the input also stands for that.
#include "dsc/bundle.h"
#include "dsc/host.h"
#include "dsc/settings.h"
#include "support/fuzz.h"

static void use_names(Arena *arena, const DebugInfo *info) {
    uint8_t *const image = NEW_ARRAY(arena, uint8_t, SETTINGS_LIMIT);
    Buffer text = {.arena = arena};
    Program program;
    memset(image, 'x', SETTINGS_LIMIT);
    settings_write_json(info, image, &text);
    settings_carry(arena, info, image, &fuzz_site()->generated.debug,
                   NEW_ARRAY(arena, uint8_t, SETTINGS_LIMIT));
    settings_carry(arena, &fuzz_site()->generated.debug, image, info,
                   NEW_ARRAY(arena, uint8_t, SETTINGS_LIMIT));
    fault_description(arena, info, (Fault){FAULT_STACK, 0, 3});
    fuzz_require(!program_open(&program, fuzz_site()->generated.image));
    disassemble(&program, info, &text);
}

void fuzz_one(Arena *arena, Bytes input) {
    Bundle bundle;
    Error error;
    if (bundle_unpack(arena, "", input, &bundle, &error) ||
        debug_info_read(arena, input, &bundle.debug, &error) ||
        symbols_unpack(arena, input, &bundle.debug, &error))
        use_names(arena, &bundle.debug);
}
