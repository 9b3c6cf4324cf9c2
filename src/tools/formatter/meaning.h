// The formatter's check on itself.
#ifndef DSC_FORMAT_MEANING_H
#define DSC_FORMAT_MEANING_H

#include "dsc/files.h"

// Both texts have plain line ends, and a zero byte after them.
bool means_the_same(const Arena *arena, Bytes before, Bytes after, const Strings *defines);

#endif
