// The links that give an emulator's ptys a name of the user's choice.
#ifndef DSC_EMULATOR_PTY_LINK_H
#define DSC_EMULATOR_PTY_LINK_H

#include "dsc/emulator/emulator.h"

enum { PTY_NAME_SIZE = 64 };

// Fails unless `path` is a link to a pty.
bool read_pty_link(const char *path, char pty[PTY_NAME_SIZE]);
// It replaces only a link whose pty has gone, such as an emulator leaves when it is killed.
bool link_pty(Emulator *emulator, const char *pty, const char *path, Error *error);

#endif
