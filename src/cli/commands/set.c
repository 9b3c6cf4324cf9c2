// `dsc set`: changes variables and ports.
#include "cli/connecting.h"
#include "cli/url.h"

static bool set_values(Invocation *call, Remote *remote) {
    if (!remote || !remote_set(remote, &call->operands, &call->error))
        return false;
    EACH (const char *const, warning, remote->warnings)
        say("warning: %s", *warning);
    return true;
}

static bool set_over_link(Invocation *call, Connection *connection) {
    return set_values(call, remote_over_link(connection, &call->error));
}

// The shell makes two or three words of `Name = 5`.
static bool has_spaced_equals(const Strings *words) {
    for (size_t i = 1; i < words->count; i++) {
        const char *const equals = strchr(words->items[i - 1], '=');
        if (equals ? !equals[1] && !strchr(words->items[i], '=') : words->items[i][0] == '=')
            return true;
    }
    return false;
}

static bool set(Invocation *call) {
    if (has_spaced_equals(&call->operands))
        return FAIL(&call->error, STATUS_USAGE,
                    "`dsc set` takes NAME=VALUE, with no spaces around the =");
    EACH (const char *const, assignment, call->operands)
        if (!strchr(*assignment, '='))
            return FAIL(&call->error, STATUS_USAGE, "`dsc set` takes NAME=VALUE, not \"%s\"",
                        *assignment);
    return flag_given(call, "--url") ? set_values(call, remote_from_url_flags(call))
                                     : with_board(call, set_over_link);
}

const Command set_command = {
    .name = "set",
    .operands = "NAME=VALUE...",
    .summary = "Change variables and ports of a running program",
    .topic = TOPIC_BOARD,
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .flags = {port_flags, url_flags},
    .run = set,
};
