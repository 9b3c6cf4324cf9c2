// Holds the lines of a GPIO map. A line that nobody holds may change, so the bootloader has them
// for as long as it lives, and each firmware only borrows them.
#include "emulator/gpio.h"
#include "dsc/os/console.h"
#include "emulator/gpio_chips.h"
#include "emulator/gpio_line.h"

struct GpioLines {
    const char *path;
    int outputs[OUTPUTS_LAST_PORT + 1]; // By port, for those in the emulator's `usable_outputs`.
};

static bool check_pin(Arena *arena, const GpioMap *map, Pin *pin, Error *why) {
    double reading = 0;
    if (pin->role == PIN_ANALOG)
        return gpio_file_read(pin->file, &reading, why);
    if (!gpio_locate(arena, pin, why))
        return false;
    for (const Pin *other = map->items; other < pin; other++)
        if (other->role != PIN_ANALOG && other->line == pin->line &&
            strcmp(other->chip, pin->chip) == 0)
            return FAIL(why, STATUS_USAGE, "line %u of %s is already %s", pin->line, pin->chip,
                        other->title);
    return true;
}

static void pass_sensor(Emulator *emulator, const Pin *pin) {
    emulator_pass(emulator, GPIO_FILE_KEY "%u=%s", pin->port, pin->file);
    emulator_pass(emulator, GPIO_SCALE_KEY "%u=%.17g", pin->port, pin->scale);
    emulator_pass(emulator, GPIO_OFFSET_KEY "%u=%.17g", pin->port, pin->offset);
}

static bool lend_line(Emulator *emulator, const Pin *pin, Error *why) {
    const bool is_output = pin->role == PIN_OUTPUT;
    const char *const key = arena_format(emulator->arena, "%s%u",
                                         is_output ? GPIO_OUTPUT_KEY : GPIO_INPUT_KEY, pin->port);
    const int line = emulator_lend(emulator, key, gpio_request(pin, why));
    if (line >= 0 && is_output) {
        emulator->gpio->outputs[pin->port] = line;
        emulator->usable_outputs |= output_of(pin->port);
    }
    return line >= 0;
}

// The whole map is checked first, so that one with a mistake in it touches no line.
static bool open_map(Emulator *emulator, const char *path, Error *error) {
    GpioMap map;
    Error why;
    if (!gpio_map_read(emulator->arena, path, emulator->board, &map, error))
        return false;
    EACH (Pin, pin, map)
        if (!check_pin(emulator->arena, &map, pin, &why))
            return FAIL(error, why.status, "%s: %s: %s", path, pin->title, why.message);
    emulator->gpio = NEW(emulator->arena, GpioLines);
    emulator->gpio->path = arena_copy(emulator->arena, path, strlen(path));
    EACH (const Pin, pin, map)
        if (pin->role == PIN_ANALOG)
            pass_sensor(emulator, pin);
        else if (!lend_line(emulator, pin, &why))
            return FAIL(error, why.status, "%s: %s: %s", path, pin->title, why.message);
    return true;
}

bool gpio_open(Emulator *emulator, Error *error) {
    IoTarget target;
    return !emulator->options.io ||
           (io_target_parse(emulator->options.io, &target, error) &&
            (target.kind != IO_GPIO || open_map(emulator, target.device, error)));
}

void gpio_switch_off(Emulator *emulator) {
    Arena arena = arena_like(emulator->arena);
    Error why;
    for (uint32_t port = 1; port <= OUTPUTS_LAST_PORT; port++) {
        const Outputs output = output_of(port) & emulator->usable_outputs;
        if (!output || gpio_line_write(emulator->gpio->outputs[port], false, &why))
            emulator->retained->outputs_on &= ~output_of(port);
        else
            say("warning: %s: %s: %s", emulator->gpio->path, outputs_text(&arena, output),
                why.message);
    }
    arena_free(&arena);
}

// Firmware that looks for a key has that key's text in it.
void gpio_before_firmware(Emulator *emulator, Bytes image) {
    if (find_bytes(image.data, image.size, GPIO_OUTPUT_KEY, strlen(GPIO_OUTPUT_KEY)))
        return;
    say("warning: the board's firmware is too old for %s, so its outputs stay off and its inputs "
        "are not read; upload again with this dsc's firmware",
        emulator->gpio->path);
    gpio_switch_off(emulator);
}
