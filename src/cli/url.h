// The flags that reach a program through its website.
#ifndef DSC_CLI_URL_H
#define DSC_CLI_URL_H

#include "cli/cli.h"
#include "dsc/uploader/remote.h"

extern const Flag url_flags[];

// Fails if --port was given as well.
bool check_url_flags(Invocation *call);
// NULL on failure.
Remote *remote_from_url_flags(Invocation *call);

#endif
