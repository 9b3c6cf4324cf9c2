// Following what a running program prints, and its faults, over the link.
#ifndef DSC_CONSOLE_H
#define DSC_CONSOLE_H

#include "dsc/connection.h"

// It starts as zeros, at the oldest text that the board still has.
typedef struct {
    uint32_t position, faults;
    bool is_mid_line;
} Console;

// Adds what is new to `text`, with a line for each fault or restart.
bool console_poll(Console *console, Connection *connection, Buffer *text, Error *error);

#endif
