// `dsc emu`: an emulated board that awaits uploads.
#include "cli/emulating.h"

static bool emu(Invocation *call) {
    EmulatorOptions options;
    Emulator emulator;
    if (emulator_has_built_in_firmware)
        return FAIL(&call->error, STATUS_USAGE,
                    "`dsc emu` needs the native build for Linux, since it runs uploaded firmware; "
                    "use `dsc run`");
    if (!emulator_options_from_flags(call, &options))
        return false;
    options.usb_device = flag_value(call, "--usb");
    options.holds_reset = flag_given(call, "--bootloader");
    if (!options.state)
        return FAIL(&call->error, STATUS_USAGE,
                    "`dsc emu` needs --state DIR, a folder to keep the board's flash in");
    if (options.usb_device && options.pty_link)
        return FAIL(&call->error, STATUS_USAGE, "with --usb there is no pty for --pty to name");
    const bool opened = emulator_open(&emulator, call->arena, &options, &call->error);
    const char *const port = options.usb_device ? options.usb_device
                             : options.pty_link ? options.pty_link
                                                : emulator.port;
    if (opened)
        say("the %s takes uploads on %s; Ctrl-C switches it off", emulator.board->name, port);
    const bool ran = opened && emulator_run(&emulator, &call->error);
    const bool is_off = opened && emulator_power_down(&emulator, &call->error);
    emulator_close(&emulator);
    return ran && is_off;
}

static const Flag flags[] = {
    {"--board", "NAME", "The model, which a new state folder needs"},
    {"--bootloader", NULL, "Start as if reset were held: await an upload, and run nothing"},
    {"--usb", "DEVICE", "Take uploads on a real serial device, in place of a pty"},
    {NULL, NULL, NULL},
};

const Command emu_command = {
    .name = "emu",
    .operands = "",
    .summary = "Be a board, which `dsc upload` can program",
    .topic = TOPIC_RUNNING,
    .flags = {flags, emulator_flags, clock_flags},
    .run = emu,
};
