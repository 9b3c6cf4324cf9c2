// Lays dScript out: it changes indentation and spaces, and nothing else.
#ifndef DSC_FORMAT_H
#define DSC_FORMAT_H

#include "dsc/diagnostics.h"
#include "dsc/files.h"

// `text` is UTF-8 with any line ends, which are kept. It must parse with `defines`; if it does
// not, this fails with the reason in `diagnostics`.
bool format_source(Diagnostics *diagnostics, const char *path, Bytes text, const Strings *defines,
                   Bytes *formatted);

#endif
