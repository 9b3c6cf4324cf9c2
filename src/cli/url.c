// Opens the route that --url names.
#include "cli/url.h"

const Flag url_flags[] = {
    {"--url", "URL", "Go through the board's website, in place of a serial port"},
    {"--password-file", "FILE", "The website's password, in place of DSC_PASSWORD"},
    {NULL, NULL, NULL},
};

bool check_url_flags(Invocation *call) {
    return !flag_given(call, "--port") ||
           FAIL(&call->error, STATUS_USAGE, "give --port or --url, not both");
}

Remote *remote_from_url_flags(Invocation *call) {
    return check_url_flags(call)
               ? remote_over_web(call->arena, flag_value(call, "--url"),
                                 flag_value(call, "--password-file"), &call->error)
               : NULL;
}
