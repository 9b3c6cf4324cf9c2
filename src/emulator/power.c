// Switches off what firmware left on, and reports what the end of the board left undone.
//
// Only firmware can talk to a relay device. The stored one may be old, damaged or the very one that
// crashed, so the firmware that is installed with dsc does it.
#include "emulator/power.h"
#include "dsc/os/console.h"

// Every model has ports for 32 relays, so more relays than it has draw only a warning.
static bool check_counts(const IoTarget *target, const Board *board, Error *error) {
    for (IoPoint kind = IO_INPUTS; kind < IO_POINT_KINDS; kind++)
        if (io_wanted_count(target, board, kind) > io_model_count(board, kind))
            return FAIL(error, STATUS_USAGE,
                        "--io cannot use the setting \"%s=%u\": a %s has only %u",
                        io_point_names[kind], target->counts[kind], board->name,
                        io_model_count(board, kind));
    if (io_wanted_count(target, board, IO_RELAYS) > board->relays)
        say("warning: a %s has %u relays, but with relays=%u every port up to that one switches a "
            "real relay, even if the program uses it as a flag",
            board->name, board->relays, target->counts[IO_RELAYS]);
    return true;
}

bool power_prepare(Emulator *emulator, Error *error) {
    IoTarget target;
    if (!emulator->options.io)
        return true;
    if (!io_target_parse(emulator->options.io, &target, error) ||
        !check_counts(&target, emulator->board, error))
        return false;
    emulator->usable_outputs = io_wanted_outputs(&target, emulator->board);
    launch_prepare_switch_off(emulator);
    return true;
}

static void switch_off(Emulator *emulator) {
    if (emulator->retained->outputs_on)
        launch_switch_off(emulator);
}

// After a reset the next boot takes the outputs over, if there is to be one.
void power_after_firmware(Emulator *emulator, Store *store, Ending ending) {
    Retained *const retained = emulator->retained;
    if (!retained->tracks_outputs)
        retained->outputs_on = emulator->usable_outputs;
    if (ending == ENDED_BY_SIGNAL)
        return;
    if (retained->outputs_on && (ending != ENDED_BY_RESET || store_find_damage(store)))
        switch_off(emulator);
    retained->has_tried_switching_off = false;
}

bool emulator_power_down(Emulator *emulator, Error *error) {
    const Retained *const retained = emulator->retained;
    if (!retained->has_tried_switching_off)
        switch_off(emulator);
    if (retained->outputs_on)
        return FAIL(error, STATUS_BOARD, "the board has stopped, but %s may still be on",
                    outputs_text(emulator->arena, retained->outputs_on));
    if (retained->has_lost_settings)
        return FAIL(error, STATUS_BOARD,
                    "some settings could not be saved in %s: check that the disk is not full",
                    emulator->options.state);
    return !emulator->was_cut_short ||
           FAIL(error, STATUS_BOARD,
                "the firmware did not stop in good order, so the latest settings may be lost");
}

bool power_down_saying(Emulator *emulator, bool ran, const Error *run_error) {
    Error error;
    if (!ran)
        say("error: %s", run_error->message);
    const bool is_off = emulator_power_down(emulator, &error);
    if (!is_off)
        say("error: %s", error.message);
    return ran && is_off;
}
