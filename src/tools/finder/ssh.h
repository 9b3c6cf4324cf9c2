// The two ends of a link that runs through the user's ssh. runtime-spec/link.md specifies it.
#ifndef DSC_TOOLS_FINDER_SSH_H
#define DSC_TOOLS_FINDER_SSH_H

#include "dsc/tools/finder.h"

#define SSH_SCHEME "ssh://"
// The far end writes this once it has the board's port. A login script may have written before it.
#define SSH_GREETING "dsc link 1 ready\n"

typedef struct {
    const char *user, *host, *port; // Only the host is never NULL.
} SshAddress;

// ssh_address.c. Fails with STATUS_USAGE.
bool ssh_address_parse(Arena *arena, const char *url, SshAddress *address, Error *error);

// ssh.c. Waits for as long as the login takes. Returns NULL on failure.
Stream *ssh_log_in(Arena *arena, const char *url, Error *error);

// port.c. Words the failure of os_serial_open, if it was one.
bool port_check_opened(Arena *arena, const char *path, Outcome outcome, Error *error);

#endif
