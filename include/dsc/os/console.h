// Messages for the person at the terminal, in which no text from outside can act as a control code.
#ifndef DSC_OS_CONSOLE_H
#define DSC_OS_CONSOLE_H

#include "dsc/base/error.h"
#include "dsc/os/os.h"

// Prints a message as one line of standard error.
void say(const char *format, ...) PRINTF_LIKE(1, 2);
// Prints text as buffer_add_console gives it.
bool print_safely(StandardStream stream, Bytes text);
// Prints bytes that are already safe, or that a program will read.
Outcome print_bytes(StandardStream stream, Bytes bytes);
bool wants_colour(StandardStream stream);
// Fails once standard output has no reader, so that a command which waits quietly can end with it.
bool output_has_reader(Error *error);

#endif
