// For the commands that talk to one board.
#ifndef DSC_CLI_CONNECTING_H
#define DSC_CLI_CONNECTING_H

#include "cli/cli.h"
#include "dsc/uploader/connection.h"

extern const Flag port_flags[];

typedef bool BoardAction(Invocation *call, Connection *connection);

// Connects to the board on --port, or to the only one that answers, for the length of `action`.
bool with_board(Invocation *call, BoardAction *action);
void say_program_is_stopped(const Connection *connection);

#endif
