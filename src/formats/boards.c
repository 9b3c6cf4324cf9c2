// Holds the table of boards, and finds one by its ID or name.
#include "dsc/boards.h"

#include "dsc/characters.h"

const Board board_table[BOARD_COUNT] = {
#define X(...) {__VA_ARGS__},
    DSC_BOARDS(X)
#undef X
};

const Board *board_with_id(uint32_t id) {
    for (const Board *board = board_table; board < board_table + BOARD_COUNT; board++)
        if (board->id == id)
            return board;
    return NULL;
}

const Board *board_named(const char *name) {
    for (const Board *board = board_table; board < board_table + BOARD_COUNT; board++)
        for (size_t i = 0; to_lower((uint8_t)name[i]) == to_lower((uint8_t)board->name[i]); i++)
            if (!name[i])
                return board;
    return NULL;
}
