// Fetching a board's log as CSV, which is the same by either route.
#ifndef DSC_UPLOADER_BOARD_LOG_H
#define DSC_UPLOADER_BOARD_LOG_H

#include "dsc/uploader/connection.h"

// Gives the log as it was when the call began. The program keeps running.
bool board_log_over_link(Connection *connection, Buffer *csv, Error *error);
// Without a `password_file`, the password is in DSC_PASSWORD.
bool board_log_over_web(const char *url, const char *password_file, Buffer *csv, Error *error);

#endif
