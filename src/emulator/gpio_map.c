// Reads a GPIO map. Whatever it does not know is refused, since a misspelt "active-low" would
// switch a relay on.
#include "emulator/gpio_map.h"
#include "dsc/os/console.h"
#include "dsc/os/json.h"
#include <stdlib.h>

enum { LONGEST_DEBOUNCE_MS = 10000, LAST_LINE = UINT16_MAX, LONGEST_NUMBER = 3 };

static const double largest_factor = 1e9;

typedef struct {
    const char *key, *noun;
    PinRole role;
    uint32_t first_port;
} Section;

static const Section sections[] = {
    {"relays", "relay", PIN_OUTPUT, 1},
    {"leds", "LED", PIN_OUTPUT, PORT_LAST_RELAY + 1},
    {"outputs", "output", PIN_OUTPUT, PORT_FIRST_LINE},
    {"inputs", "input", PIN_INPUT, PORT_FIRST_LINE},
    {"analog", "analogue input", PIN_ANALOG, 1},
};

static const char *const map_keys[] = {"note",    "chip",   "relays", "leds",
                                       "outputs", "inputs", "analog", NULL};

static const char *const *const pin_keys[] = {
    [PIN_OUTPUT] = (const char *const[]){"note", "chip", "line", "active-low", NULL},
    [PIN_INPUT] =
        (const char *const[]){"note", "chip", "line", "active-low", "pull", "debounce-ms", NULL},
    [PIN_ANALOG] = (const char *const[]){"note", "file", "scale", "offset", NULL},
};

typedef struct {
    Arena *arena;
    const Board *board;
    const char *chip; // For the lines that name none.
    GpioMap *map;
} Reader;

static bool check_keys(Arena *arena, const Json *object, const char *const *keys, Error *why) {
    JSON_EACH (member, object) {
        const char *known = "";
        const char *const *key = keys;
        for (; *key && strcmp(*key, member->key) != 0; key++)
            known = arena_format(arena, "%s%s\"%s\"", known, *known ? ", " : "", *key);
        if (!*key)
            return FAIL(why, STATUS_USAGE, "\"%s\" is not one of %s", member->key, known);
        if (json_member(object, member->key) != member)
            return FAIL(why, STATUS_USAGE, "\"%s\" is there twice", member->key);
    }
    return true;
}

// This and the next two leave the value as it is if the key is absent.
static bool read_text(const Json *object, const char *key, const char **text, Error *why) {
    const Json *const item = json_member(object, key);
    if (item && (item->kind != JSON_TEXT || !*item->text))
        return FAIL(why, STATUS_USAGE, "\"%s\" takes some text in quotes", key);
    *text = item ? item->text : *text;
    return true;
}

static bool read_number(const Json *object, const char *key, double least, double most,
                        double *number, Error *why) {
    const Json *const item = json_member(object, key);
    if (item && (item->kind != JSON_NUMBER || item->number < least || item->number > most))
        return FAIL(why, STATUS_USAGE, "\"%s\" takes a number from %.0f to %.0f", key, least, most);
    *number = item ? item->number : *number;
    return true;
}

static bool read_pull(const Json *entry, PinPull *pull, Error *why) {
    static const char *const names[] = {
        [PULL_UP] = "up", [PULL_DOWN] = "down", [PULL_NONE] = "none"};
    if (!json_member(entry, "pull"))
        return true;
    for (*pull = PULL_UP; *pull < COUNT_OF(names); ++*pull)
        if (strcmp(json_text(entry, "pull", ""), names[*pull]) == 0)
            return true;
    return FAIL(why, STATUS_USAGE, "\"pull\" takes \"up\", \"down\" or \"none\"");
}

static bool read_place(const Json *entry, Pin *pin, Error *why) {
    const Json *const line = json_member(entry, "line");
    int64_t number = 0;
    if (!read_text(entry, "chip", &pin->chip, why))
        return false;
    if (json_is(line, JSON_TEXT))
        return read_text(entry, "line", &pin->line_name, why);
    if (!json_to_integer(line, &number) || number < 0 || number > LAST_LINE)
        return FAIL(why, STATUS_USAGE,
                    "it needs a \"line\": a name such as \"GPIO17\", or a number such as 17");
    pin->line = (uint32_t)number;
    return pin->chip ||
           FAIL(why, STATUS_USAGE, "a line's number needs a \"chip\", such as \"gpiochip0\"");
}

static bool read_digital(const Json *entry, Pin *pin, Error *why) {
    const Json *const active_low = json_member(entry, "active-low");
    double debounce_ms = 0;
    pin->is_active_low = json_is(active_low, JSON_TRUE);
    if (active_low && !pin->is_active_low && active_low->kind != JSON_FALSE)
        return FAIL(why, STATUS_USAGE, "\"active-low\" takes true or false, without quotes");
    if (!read_number(entry, "debounce-ms", 0, LONGEST_DEBOUNCE_MS, &debounce_ms, why))
        return false;
    pin->debounce_us = (uint32_t)(debounce_ms * 1000);
    return read_place(entry, pin, why) && read_pull(entry, &pin->pull, why);
}

static bool read_analog(const Json *entry, Pin *pin, Error *why) {
    pin->file = json_text(entry, "file", "");
    pin->scale = 1;
    if (*pin->file != '/')
        return FAIL(why, STATUS_USAGE, "it needs a \"file\", whose path starts with /");
    return read_number(entry, "scale", -largest_factor, largest_factor, &pin->scale, why) &&
           read_number(entry, "offset", -largest_factor, largest_factor, &pin->offset, why);
}

static uint32_t last_number(const Board *board, const Section *section) {
    if (section->role == PIN_ANALOG)
        return board_analog_count(board);
    if (section->first_port == PORT_FIRST_LINE)
        return section->role == PIN_INPUT ? board->lines : MIN(board->lines, FLEX_LINES);
    return section->first_port == 1 ? PORT_LAST_RELAY : PORT_LAST_LED - PORT_LAST_RELAY;
}

static bool read_port(const Reader *reader, const Section *section, const char *key, Pin *pin,
                      Error *why) {
    const size_t digits = strspn(key, "0123456789");
    if (!digits || digits > LONGEST_NUMBER || key[digits])
        return FAIL(why, STATUS_USAGE, "an entry's key is its number, as in \"1\"");
    const uint32_t number = (uint32_t)strtoul(key, NULL, 10);
    const uint32_t last = last_number(reader->board, section);
    const bool is_sensor =
        pin->role == PIN_ANALOG && (number == ANALOG_TEMPERATURE || number == ANALOG_SUPPLY);
    if (!is_sensor && !last)
        return FAIL(why, STATUS_USAGE, "a %s has none", reader->board->name);
    if (!is_sensor && (number < 1 || number > last))
        return FAIL(why, STATUS_USAGE, "on a %s the numbers go from 1 to %u", reader->board->name,
                    last);
    pin->port = section->first_port + number - 1;
    EACH (const Pin, other, *reader->map)
        if (other->role == pin->role && other->port == pin->port)
            return FAIL(why, STATUS_USAGE, "it is there twice");
    return true;
}

static bool read_pin(const Reader *reader, const Section *section, const Json *entry, Pin *pin,
                     Error *why) {
    const bool is_analog = pin->role == PIN_ANALOG;
    if (!read_port(reader, section, entry->key, pin, why))
        return false;
    if (entry->kind != JSON_OBJECT)
        return FAIL(why, STATUS_USAGE, "an entry is in braces, as in %s",
                    is_analog ? "{\"file\": \"/sys/...\"}" : "{\"line\": \"GPIO17\"}");
    return check_keys(reader->arena, entry, pin_keys[pin->role], why) &&
           (is_analog ? read_analog(entry, pin, why) : read_digital(entry, pin, why));
}

static bool read_section(const Reader *reader, const Section *section, const Json *entries,
                         Error *why) {
    Error cause;
    if (entries && entries->kind != JSON_OBJECT)
        return FAIL(why, STATUS_USAGE, "\"%s\" takes numbered entries, as in {\"1\": {...}}",
                    section->key);
    JSON_EACH (entry, entries) {
        Pin pin = {.title = arena_format(reader->arena, "%s %s", section->noun, entry->key),
                   .role = section->role,
                   .chip = reader->chip};
        if (!read_pin(reader, section, entry, &pin, &cause))
            return FAIL(why, STATUS_USAGE, "%s: %s", pin.title, cause.message);
        PUSH(reader->arena, *reader->map, pin);
    }
    return true;
}

static bool read_sections(Reader *reader, const Json *root, Error *why) {
    if (!check_keys(reader->arena, root, map_keys, why) ||
        !read_text(root, "chip", &reader->chip, why))
        return false;
    for (const Section *section = sections; section < sections + COUNT_OF(sections); section++)
        if (!read_section(reader, section, json_member(root, section->key), why))
            return false;
    return reader->map->count || FAIL(why, STATUS_USAGE, "it maps no port");
}

bool gpio_map_read(Arena *arena, const char *path, const Board *board, GpioMap *map, Error *error) {
    Error why;
    const Json *const root = json_read_object(arena, path, &why);
    *map = (GpioMap){0};
    if (!root)
        return FAIL(error, STATUS_USAGE, "%s", why.message);
    if (!read_sections(&(Reader){arena, board, NULL, map}, root, &why))
        return FAIL(error, STATUS_USAGE, "%s: %s", path, why.message);
    EACH (const Pin, pin, *map)
        if (pin->role == PIN_OUTPUT && pin->port > board->relays && pin->port <= PORT_LAST_RELAY)
            say("warning: %s: %s: a %s has %u relays, but this port now switches a real one, even "
                "if the program uses it as a flag",
                path, pin->title, board->name, board->relays);
    return true;
}
