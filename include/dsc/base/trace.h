// A Value Change Dump of a board's digital ports, in microseconds, as waveform viewers read it.
#ifndef DSC_BASE_TRACE_H
#define DSC_BASE_TRACE_H

#include "dsc/base/buffer.h"
#include "dsc/boards.h"

void trace_write_header(const Board *board, Buffer *out);
void trace_write_change(uint64_t us, uint32_t port, bool level, Buffer *out);

#endif
