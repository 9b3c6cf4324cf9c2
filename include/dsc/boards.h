// The boards, and the numbers of their ports.
#ifndef DSC_BOARDS_H
#define DSC_BOARDS_H

#include "dsc/bytes.h"

typedef enum {
    FLEX_DIGITAL_NO_PULLUP = 0,
    FLEX_DIGITAL_PULLUP = 1,
    FLEX_ANALOG_REF3 = 3,
    FLEX_ANALOG_REF4 = 4,
    FLEX_ANALOG_REF5 = 5,
    FLEX_COUNTER = 6,
    FLEX_COUNTER_PULLUP = 7,
} FlexMode;

// Sets of modes, with bit N for mode N.
enum { MODES_NONE = 0, MODES_3V = 0x0B, MODES_5V = 0x33, MODES_5V_COUNTING = 0xF3 };

// clang-format off
// X(name, module ID, relays, I/O lines, analogue inputs, their bits, flexport modes)
#define DSC_BOARDS(X) \
    X("dS1242", 31,  2,  4, 2, 10, MODES_NONE) \
    X("dS2242", 32,  2,  4, 4, 10, MODES_NONE) \
    X("dS3484", 30,  4,  8, 4, 10, MODES_NONE) \
    X("dS2408", 47,  8, 40, 0, 10, MODES_NONE) \
    X("dS378",  35,  8,  7, 0, 10, MODES_3V) \
    X("TCP184", 36,  4,  8, 0, 12, MODES_5V_COUNTING) \
    X("dS2824", 34, 24,  8, 0, 12, MODES_5V) \
    X("dS2832", 42, 32,  8, 0, 12, MODES_5V)
// clang-format on

typedef struct {
    const char *name;
    uint8_t id, relays, lines, analog_inputs, analog_bits;
    uint8_t flex_modes; // The lines are flexports if there are any.
} Board;

#define DSC_AS_BOARD_NAME(name, ...) " " name
// Every name, each after a space.
#define BOARD_NAMES DSC_BOARDS(DSC_AS_BOARD_NAME)

#define DEFAULT_BOARD "dS2824"

enum { BOARD_COUNT = 8 };
extern const Board board_table[BOARD_COUNT];

// Both return NULL for an unknown board. Names match in any letter case.
const Board *board_with_id(uint32_t id);
const Board *board_named(const char *name);

// Bytecode, web images and the link name a port by one byte: a digital port by its own number,
// and flexport N as PORT_FLEX + N. Analogue ports have a numbering of their own.
enum {
    PORT_FORGET_CHANGES = 0,
    PORT_LAST_RELAY = 32,
    PORT_LAST_LED = 35,
    PORT_FIRST_LINE = 41,
    PORT_FIRST_VIRTUAL = 100,
    PORT_FIRST_DSX = 102,
    PORT_LAST = 163,
    PORT_FLEX = 200,
    FLEX_LINES = 8,
    ANALOG_TEMPERATURE = 100,
    ANALOG_SUPPLY = 101,
    SERIAL_PORTS = 3,
};

enum { SENSOR_HIGHEST = 1023 }; // The temperature and the supply have ten bits on every board.

static inline bool flex_mode_is_analog(uint32_t mode) {
    return mode >= FLEX_ANALOG_REF3 && mode <= FLEX_ANALOG_REF5;
}

static inline uint32_t board_analog_count(const Board *board) {
    return board->flex_modes ? board->lines : board->analog_inputs;
}

// The most that an analogue input or sensor can read, or 0 if the board has no such input.
static inline int32_t board_highest_reading(const Board *board, uint32_t port) {
    if (port == ANALOG_TEMPERATURE || port == ANALOG_SUPPLY)
        return SENSOR_HIGHEST;
    return port >= 1 && port <= board_analog_count(board) ? (1 << board->analog_bits) - 1 : 0;
}

static inline bool board_has_line_port(const Board *board, int32_t port) {
    return port >= PORT_FIRST_LINE && port < PORT_FIRST_LINE + board->lines;
}

static inline bool board_has_digital_port(const Board *board, int32_t port) {
    return (port >= 0 && port <= PORT_LAST_LED) || board_has_line_port(board, port) ||
           (port >= PORT_FIRST_VIRTUAL && port <= PORT_LAST);
}

#endif
