// What the end of the firmware needs of --io.
#ifndef DSC_PORTS_HOSTED_REMOTE_IO_H
#define DSC_PORTS_HOSTED_REMOTE_IO_H

#include "ports/hosted/hosted.h"

// Switches the device's outputs off, for firmware that ended without doing so. No program runs.
void remote_io_switch_off(Hosted *board, const Board *model);
// Whether the worker is still dealing with the device.
bool remote_io_is_busy(const Hosted *board);

#endif
