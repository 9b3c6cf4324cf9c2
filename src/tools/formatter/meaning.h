// Checks that formatting has not changed what a source means.
#ifndef DSC_TOOLS_FORMATTER_MEANING_H
#define DSC_TOOLS_FORMATTER_MEANING_H

#include "dsc/os/files.h"

// Both texts have plain line ends, and a zero byte after them.
bool means_the_same(const Arena *arena, Bytes before, Bytes after, const Strings *defines);

#endif
