// The POSIX layer's own tools, which the emulator and the POSIX port use too.
#ifndef DSC_OS_POSIX_DESCRIPTORS_H
#define DSC_OS_POSIX_DESCRIPTORS_H

#include "dsc/os/os.h"

// The failure that an errno stands for.
Outcome outcome_of_errno(int number);
// Success, or else the failure in errno.
Outcome outcome_of(bool succeeded);
// Writes all of `bytes`, or leaves the cause in errno.
bool descriptor_write(int descriptor, Bytes bytes);
// Makes a stream that owns the descriptor, which is closed if that fails.
Outcome descriptor_stream(int descriptor, Stream **stream);
// Ends the children that have been sent nothing yet. It is safe in a signal handler.
void children_abandon(void);

// The folder in which running emulators announce their ptys, or NULL if there is no safe one.
const char *emulator_registry(Arena *arena);

// board_signals.c: whether an emulated board saves, switches off and ends at this signal.
bool signal_stops_board(int number);

#endif
