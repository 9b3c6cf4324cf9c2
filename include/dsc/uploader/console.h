// Following what a running program prints, and its faults, over the link.
#ifndef DSC_UPLOADER_CONSOLE_H
#define DSC_UPLOADER_CONSOLE_H

#include "dsc/uploader/connection.h"

// How far the console has been read. All zeros starts at the oldest text that the board still has.
typedef struct {
    uint32_t position, faults;
    bool is_mid_line;
} Console;

// Adds what is new to `text`, with a line for each fault or restart.
bool console_poll(Console *console, Connection *connection, Buffer *text, Error *error);
// Carries on after the board was out of reach for `away_us`, in which it may have restarted.
void console_rejoin(Console *console, const Hello *before, const Hello *now, uint64_t away_us,
                    Buffer *text);

#endif
