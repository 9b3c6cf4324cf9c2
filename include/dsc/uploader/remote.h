// The variables of a running program, reached over the link or through its website. Names, values
// and checks are the same either way; a route only carries bytes.
#ifndef DSC_UPLOADER_REMOTE_H
#define DSC_UPLOADER_REMOTE_H

#include "dsc/uploader/connection.h"

typedef struct Remote Remote;

// One NAME=VALUE. `variable` is the element, if the name has indexes.
typedef struct {
    VariableInfo variable;
    const char *text;
    Bytes bytes;
} Change;

typedef VECTOR(Change) Changes;

// The operations of a route. A route puts this first in a larger struct with its own state.
struct Remote {
    Arena *arena;
    VariableInfos readable;
    Strings warnings;
    // Finds `Name` or `Name[1,2]`. Fails if the route may not read it or, with `writes`, write it.
    bool (*find)(Remote *remote, const char *name, bool writes, VariableInfo *found, Error *error);
    bool (*read)(Remote *remote, const VariableInfo *variable, Bytes *bytes, Error *error);
    // Checks every change, makes them in one step, and saves those of EEPROM and flash variables. A
    // link that fails midway leaves the earlier ones made.
    bool (*write)(Remote *remote, const Changes *changes, Error *error);
};

// Both return NULL on failure. Without a `password_file`, the password is in DSC_PASSWORD.
Remote *remote_over_link(Connection *connection, Error *error);
Remote *remote_over_web(Arena *arena, const char *url, const char *password_file, Error *error);

// Checks every NAME=VALUE before it makes any.
bool remote_set(Remote *remote, const Strings *assignments, Error *error);

#endif
