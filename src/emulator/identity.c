// What an emulated board says of itself, and its MAC address as text.
#include "dsc/characters.h"
#include "dsc/emulator/emulation.h"
#include "dsc/processor.h"

enum { WINDOW = 8 };

Hello posix_hello(const Board *board, const uint8_t *mac) {
    Hello hello = {.board = board->id,
                   .window = WINDOW,
                   .offers = POSIX_OFFERS,
                   .thread_limit = THREAD_LIMIT,
                   .port = PORT_ON_THIS_PROCESSOR(POSIX_PORT_NAME)};
    memcpy(hello.mac, mac, MAC_SIZE);
    return hello;
}

void hello_count_built_in_firmware(Hello *hello) {
    hello->firmware_limit = 0;
}

bool mac_parse(const char *text, uint8_t *mac) {
    if (strlen(text) != 3 * MAC_SIZE - 1)
        return false;
    for (size_t i = 0; i < MAC_SIZE; i++, text += 3) {
        const int high = hex_value((uint8_t)text[0]);
        const int low = hex_value((uint8_t)text[1]);
        if (high < 0 || low < 0)
            return false;
        mac[i] = (uint8_t)(high * 16 + low);
    }
    return true;
}
