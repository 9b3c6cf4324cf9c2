#include "cli/connecting.h"
#include "cli/web_client.h"
#include "dsc/settings.h"

typedef struct {
    VariableInfo variable;
    Bytes bytes;
} Change;

static bool read_change(Invocation *call, const DebugInfo *info, const char *assignment,
                        Change *change) {
    const size_t length = strcspn(assignment, "=");
    return variable_select(call->arena, &info->globals, arena_copy(call->arena, assignment, length),
                           &change->variable, &call->error) &&
           value_from_text(call->arena, &change->variable, assignment + length + 1, &change->bytes,
                           &call->error);
}

// Every assignment is checked before any is made.
static bool set_over_link(Invocation *call, Connection *connection) {
    Change *const changes = NEW_ARRAY(call->arena, Change, call->operands.count);
    DebugInfo info;
    if (!connection_read_symbols(connection, &info, &call->error))
        return false;
    for (size_t i = 0; i < call->operands.count; i++)
        if (!read_change(call, &info, operand(call, i), &changes[i]))
            return false;
    for (size_t i = 0; i < call->operands.count; i++)
        if (!connection_set(connection, &changes[i].variable, changes[i].bytes, &call->error))
            return false;
    return true;
}

static bool set(Invocation *call) {
    EACH (const char *const, assignment, call->operands)
        if (!strchr(*assignment, '='))
            return FAIL(&call->error, STATUS_USAGE, "`dsc set` takes NAME=VALUE, not \"%s\"",
                        *assignment);
    return flag_given(call, "--url") ? web_write_values(call, &call->operands)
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
