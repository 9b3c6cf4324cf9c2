// Noticing that a project has changed.
#ifndef DSC_CLI_WATCH_H
#define DSC_CLI_WATCH_H

#include "dsc/arena.h"
#include <stdint.h>

// Stands for the names, sizes and times of everything that a build of `argument` reads.
uint32_t project_fingerprint(const Arena *parent, const char *argument);

#endif
