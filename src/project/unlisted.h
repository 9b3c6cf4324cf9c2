// Explains errors whose cause is a .dsi that the project does not list.
#ifndef DSC_PROJECT_UNLISTED_H
#define DSC_PROJECT_UNLISTED_H

#include "dsc/project/compiler.h"

// Gives help to the errors about missing names. It reads no file unless there are some.
void explain_unlisted_files(Compilation *compilation);

#endif
