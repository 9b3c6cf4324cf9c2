// A bundle. Its checksums would hide debug.json from the fuzzer, so the input also stands for that.
#include "dsc/project/bundle.h"
#include "dsc/symbols/faults.h"
#include "dsc/symbols/settings.h"
#include "support/fuzz.h"

static void carry(Arena *arena, const Program *program, const DebugInfo *old,
                  const DebugInfo *new) {
    const Settings from = settings_of_program(arena, old, program);
    const Settings to = settings_of_program(arena, new, program);
    Error error;
    memset(from.image, 'x', SETTINGS_LIMIT);
    settings_write_json(&from, &(Buffer){.arena = arena});
    settings_carry(arena, &from, &to, &(SettingsReport){0}, &error);
}

static void use_names(Arena *arena, const DebugInfo *info) {
    Buffer text = {.arena = arena};
    Program program;
    fuzz_require(!program_open(&program, fuzz_site()->generated.image));
    carry(arena, &program, info, &fuzz_site()->generated.debug);
    carry(arena, &program, &fuzz_site()->generated.debug, info);
    fault_description(arena, info, (Fault){FAULT_STACK, 0, 3});
    disassemble(&program, info, &text);
}

void fuzz_one(Arena *arena, Bytes input) {
    Bundle bundle;
    Error error;
    symbols_project(arena, input);
    if (bundle_unpack(arena, "", input, &bundle, &error) ||
        debug_info_read(arena, input, &bundle.debug, &error) ||
        symbols_unpack(arena, input, &bundle.debug, &error))
        use_names(arena, &bundle.debug);
}
