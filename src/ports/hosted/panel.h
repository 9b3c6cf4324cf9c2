// What the front panel shows.
#ifndef DSC_PORTS_POSIX_PANEL_H
#define DSC_PORTS_POSIX_PANEL_H

#include "ports/posix/posix.h"

// `console_from` is the position up to which the page already has the console's text.
void panel_write_state(Posix *board, uint32_t console_from, Buffer *out);

#endif
