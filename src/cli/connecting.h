// For the commands that talk to one board.
#ifndef DSC_CLI_CONNECTING_H
#define DSC_CLI_CONNECTING_H

#include "cli/cli.h"
#include "dsc/uploader/connection.h"

extern const Flag port_flags[];

typedef bool BoardAction(Invocation *call, Connection *connection);

// Connects to the board on --port, or to the only one that answers.
bool connect_to_board(Invocation *call, Connection *connection);
// Closes the connection. If the command has worked, the board first saves its settings.
bool leave_board(Invocation *call, Connection *connection, bool has_worked);
// Runs `action` between those two.
bool with_board(Invocation *call, BoardAction *action);
void say_program_is_stopped(const Connection *connection);

#endif
