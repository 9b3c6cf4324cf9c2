// Lays dScript out: it changes indentation and spaces, and nothing else.
#ifndef DSC_TOOLS_FORMATTER_H
#define DSC_TOOLS_FORMATTER_H

#include "dsc/base/diagnostics.h"
#include "dsc/os/files.h"

// `text` is UTF-8 with any line ends, which are kept. It must parse with `defines`; if it does
// not, this fails with the reason in `diagnostics`.
bool format_source(Diagnostics *diagnostics, const char *path, Bytes text, const Strings *defines,
                   Bytes *formatted);

#endif
