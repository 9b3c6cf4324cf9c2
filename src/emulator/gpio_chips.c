// Finds and requests lines through version 2 of <linux/gpio.h>. It does without libgpiod, whose
// versions 1 and 2 are both in use and have different interfaces.
#include "emulator/gpio_chips.h"
#include "dsc/base/buffer.h"
#include "dsc/os/files.h"
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { EDGES_KEPT = 1024 }; // The most that the kernel will keep for one request.

typedef struct {
    const char *path;
    struct gpiochip_info info;
} Chip;

typedef VECTOR(Chip) Chips;

static bool ask_chip(const char *path, unsigned long request, void *answer, Error *why) {
    const int chip = open(path, O_RDWR | O_CLOEXEC);
    const bool has_answered = chip >= 0 && ioctl(chip, request, answer) == 0;
    const int cause = errno;
    if (chip >= 0)
        close(chip);
    return has_answered ||
           FAIL(why, STATUS_BOARD, "cannot use %s: %s%s", path, strerror(cause),
                cause == EACCES ? "; join the group that owns it, which is often gpio" : "");
}

// A chip may have a second name that is a link, as gpiochip4 is on a Raspberry Pi 5.
static bool list_chips(Arena *arena, const char *wanted, Chips *chips, Error *why) {
    Strings names = {0};
    if (!folder_list(arena, "/dev", &names, why))
        return false;
    EACH (const char *const, name, names) {
        Chip chip = {.path = path_join(arena, "/dev", *name)};
        if (!bytes_start_with(bytes_of(*name), "gpiochip"))
            continue;
        const bool is_named = wanted && (!strcmp(wanted, *name) || !strcmp(wanted, chip.path));
        // A chip that is given by its device needs no right to open the others.
        if (wanted && strstr(wanted, "gpiochip") && !is_named)
            continue;
        if (!ask_chip(chip.path, GPIO_GET_CHIPINFO_IOCTL, &chip.info, why))
            return false;
        const bool is_link = strcmp(chip.info.name, *name) != 0;
        if (is_named || (!is_link && (!wanted || !strcmp(wanted, chip.info.label))))
            PUSH(arena, *chips, chip);
    }
    return chips->count ||
           (wanted ? FAIL(why, STATUS_BOARD, "there is no chip \"%s\"; `gpiodetect` lists them",
                          wanted)
                   : FAIL(why, STATUS_BOARD, "this computer has no GPIO chip in /dev"));
}

static bool is_wanted(const Pin *pin, const struct gpio_v2_line_info *line) {
    return pin->line_name ? strcmp(line->name, pin->line_name) == 0 : line->offset == pin->line;
}

static bool fail_absent(Arena *arena, const Pin *pin, const Chips *chips, Error *why) {
    Buffer searched = {.arena = arena};
    EACH (const Chip, chip, *chips)
        buffer_format(&searched, "%s%s (%s, %u lines)", searched.size ? " or " : "", chip->path,
                      chip->info.label, chip->info.lines);
    return FAIL(why, STATUS_BOARD, "there is no line %s on %s; `gpioinfo` lists them",
                pin->line_name ? arena_format(arena, "\"%s\"", pin->line_name)
                               : arena_format(arena, "%u", pin->line),
                buffer_text(&searched));
}

bool gpio_locate(Arena *arena, Pin *pin, Error *why) {
    Chips chips = {0};
    const Chip *home = NULL;
    struct gpio_v2_line_info found = {0};
    if (!list_chips(arena, pin->chip, &chips, why))
        return false;
    EACH (const Chip, chip, chips)
        for (uint32_t offset = 0; offset < chip->info.lines; offset++) {
            struct gpio_v2_line_info line = {.offset = offset};
            if (!ask_chip(chip->path, GPIO_V2_GET_LINEINFO_IOCTL, &line, why))
                return false;
            if (!is_wanted(pin, &line))
                continue;
            if (home)
                return FAIL(why, STATUS_BOARD,
                            "it could be line %u of %s or line %u of %s; give its \"chip\" and "
                            "its number",
                            found.offset, home->info.name, offset, chip->info.name);
            home = chip;
            found = line;
        }
    if (!home)
        return fail_absent(arena, pin, &chips, why);
    pin->chip = path_join(arena, "/dev", home->info.name);
    pin->line = found.offset;
    return !(found.flags & GPIO_V2_LINE_FLAG_USED) ||
           FAIL(why, STATUS_BOARD, "line %u of %s is in use by %s", pin->line, pin->chip,
                *found.consumer ? found.consumer : "the kernel");
}

// An output is pulled towards off, for drivers that make it an input again when it is released.
static uint64_t flags_of(const Pin *pin) {
    static const uint64_t pulls[] = {[PULL_UP] = GPIO_V2_LINE_FLAG_BIAS_PULL_UP,
                                     [PULL_DOWN] = GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN,
                                     [PULL_NONE] = GPIO_V2_LINE_FLAG_BIAS_DISABLED};
    const uint64_t polarity = pin->is_active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0;
    if (pin->role == PIN_OUTPUT)
        return polarity | GPIO_V2_LINE_FLAG_OUTPUT |
               pulls[pin->is_active_low ? PULL_UP : PULL_DOWN];
    return polarity | GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING |
           GPIO_V2_LINE_FLAG_EDGE_FALLING | pulls[pin->pull];
}

int gpio_request(const Pin *pin, Error *why) {
    struct gpio_v2_line_request request = {.offsets = {pin->line},
                                           .consumer = "dsc",
                                           .config = {.flags = flags_of(pin)},
                                           .num_lines = 1,
                                           .event_buffer_size = EDGES_KEPT};
    Error cause;
    if (pin->debounce_us)
        request.config.attrs[request.config.num_attrs++] = (struct gpio_v2_line_config_attribute){
            {.id = GPIO_V2_LINE_ATTR_ID_DEBOUNCE, .debounce_period_us = pin->debounce_us}, 1};
    if (!ask_chip(pin->chip, GPIO_V2_GET_LINE_IOCTL, &request, &cause)) {
        error_set(why, STATUS_BOARD, "line %u is refused as %s: %s", pin->line,
                  pin->role == PIN_OUTPUT ? "an output" : "an input, which needs an interrupt",
                  cause.message);
        return -1;
    }
    if (fcntl(request.fd, F_SETFL, O_NONBLOCK) == 0)
        return request.fd;
    error_set(why, STATUS_BOARD, "cannot use line %u: %s", pin->line, strerror(errno));
    close(request.fd);
    return -1;
}
