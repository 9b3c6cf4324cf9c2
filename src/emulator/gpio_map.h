// The file that `--io gpio:FILE` names, which says what each of a program's ports is wired to.
#ifndef DSC_EMULATOR_GPIO_MAP_H
#define DSC_EMULATOR_GPIO_MAP_H

#include "dsc/emulator/emulation.h"

typedef enum { PIN_OUTPUT, PIN_INPUT, PIN_ANALOG } PinRole;
typedef enum { PULL_AS_FOUND, PULL_UP, PULL_DOWN, PULL_NONE } PinPull;

typedef struct {
    const char *title; // As in "relay 3".
    PinRole role;
    uint32_t port;

    const char *chip;      // NULL if a line of that name may be on any chip.
    const char *line_name; // NULL if the line is given by number.
    uint32_t line;
    bool is_active_low;
    PinPull pull;
    uint32_t debounce_us;

    const char *file; // Of an analogue input, which reads as its number * scale + offset.
    double scale, offset;
} Pin;

typedef VECTOR(Pin) GpioMap;

// Checks all that can be known without the hardware. Failures have STATUS_USAGE.
bool gpio_map_read(Arena *arena, const char *path, const Board *board, GpioMap *map, Error *error);

#endif
