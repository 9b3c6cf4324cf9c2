// What the front panel shows.
#ifndef DSC_PORTS_HOSTED_PANEL_H
#define DSC_PORTS_HOSTED_PANEL_H

#include "dsc/base/buffer.h"
#include "ports/hosted/hosted.h"

// `console_from` is the position up to which the page already has the console's text.
void panel_write_state(Hosted *board, uint32_t console_from, Buffer *out);

#endif
