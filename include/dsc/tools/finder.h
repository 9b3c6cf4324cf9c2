// Finding a board's port, and opening a connection over it. A port is a serial device, or
// ssh://[USER@]HOST[:PORT]. Failures have STATUS_BOARD, or STATUS_USAGE for a malformed name.
#ifndef DSC_TOOLS_FINDER_H
#define DSC_TOOLS_FINDER_H

#include "dsc/uploader/connection.h"

enum { PROBE_LIMIT_MS = 1500 };

bool port_is_remote(const char *path);
bool port_check_name(Arena *arena, const char *path, Error *error);

// Opens the port, takes it for this process alone, and starts a connection over it.
bool connection_open(Connection *connection, Arena *arena, const char *path, Error *error);
// The same, but gives up sooner and so suits a search.
bool connection_probe(Connection *connection, Arena *arena, const char *path, Error *error);
// The first half of connection_open, which may ask for a password. connection_start is the second.
bool connection_take_port(Connection *connection, Arena *arena, const char *path, Error *error);

// Finds the one board that answers, among the ports that may safely be probed.
const char *find_board(Arena *arena, Error *error);
// Waits for as long as it takes until a board that was lost answers again. `was_found` says that
// find_board gave its path, which may then be another one.
void connection_await_return(Connection *connection, bool was_found);

// Is the far end of a remote port, on standard input and output, until the host leaves. A NULL
// `path` means the board that this computer runs as a service.
bool port_serve(Arena *arena, const char *path, Error *error);

#endif
